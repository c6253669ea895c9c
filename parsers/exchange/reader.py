"""AGS and DIGGS files to tests. Their fields are named by a standard, so they need no grid."""

from parsers.exchange.ags import read_ags
from parsers.exchange.diggs import read_diggs
from parsers.media.document import Document
from schemas.deliverable import Understanding


def read_exchange(document: Document) -> Understanding:
    found = read_diggs(document) if document.format == "diggs" else read_ags(document)
    for test in found.tests:
        test.sample.lab = document.profile.lab or test.sample.lab
        sizes = sum(len(stage.sieves) for stage in test.stages)
        found.explanation.append(f"{test.place}: {test.key}, {sizes} sizes")
    return found
