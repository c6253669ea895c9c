"""The masses of one sieving stage, brought to one form: net, individual and cumulative."""

from dataclasses import dataclass, field

from gradation.masses import Balance, PortionMass
from gradation.quantity import ZERO, Quantity
from gradation.workings import Check, Node, Workings
from schemas.raw import Catch, Stage


@dataclass(slots=True)
class StageMasses:
    stage: Stage
    number: int  # from 1
    washed: bool
    nodes: list[Node] = field(default_factory=list)  # one a sieve
    on_sieves: Quantity | None = None  # None for a stage of percentages alone
    pan: Quantity | None = None
    recovered: Quantity | None = None  # sieves and pan
    portion: PortionMass = field(default_factory=PortionMass)
    after_wash: Quantity | None = None
    sieved_part: Quantity | None = None
    printed_total: Quantity | None = None

    @property
    def path(self) -> str:
        return f"stages.{self.number - 1}"

    @property
    def name(self) -> str:
        return f"stage {self.number}"


def is_washed(stage: Stage) -> bool:
    return stage.washed or stage.after_wash is not None


def weigh_stage(stage: Stage, number: int, workings: Workings) -> StageMasses:
    masses = StageMasses(stage, number, is_washed(stage))
    path, name = masses.path, masses.name
    balance = Balance(workings, _resolution_g(stage))
    stack = _Stack(balance)
    for index, sieve in enumerate(stage.sieves):
        label = sieve.label
        node = Node(sieve.size_mm, None, "sieve", False, label.place, label.text, number)
        node.retained = stack.add(sieve, f"{path}.sieves.{index}", node.name)
        if node.retained:
            node.cumulative = masses.on_sieves = stack.total
        masses.nodes.append(node)
    for index, dish in enumerate(stage.pan):
        caught = stack.add(dish, f"{path}.pan.{index}", f"the pan of {name}")
        if caught:
            masses.pan = masses.pan + caught if masses.pan else caught
            masses.recovered = stack.total
    masses.portion = balance.portion(stage.portion, f"{path}.portion", name)
    masses.after_wash = balance.net(
        stage.after_wash, f"{path}.after_wash", f"the mass of {name} after washing"
    )
    masses.sieved_part = balance.net(
        stage.sieved_part, f"{path}.sieved_part", f"the sieved part of {name}"
    )
    masses.printed_total = balance.mass(stage.reported_total_g, f"{path}.reported_total_g")
    return masses


@dataclass(slots=True)
class _Stack:
    """Adds up catches from coarse to fine, whichever way each was written."""

    balance: Balance
    total: Quantity = ZERO
    last_printed: Quantity | None = None  # the cumulative mass written on the row above

    def add(self, catch: Catch, path: str, name: str) -> Quantity | None:
        """What lay on this sieve alone."""
        checks, limits = self.balance.workings.checks, self.balance.workings.limits
        subject = f"the cumulative mass on {name}"
        retained = self.balance.net(catch.retained, f"{path}.retained", f"the mass on {name}")
        cumulative = self.balance.net(catch.cumulative, f"{path}.cumulative", subject)
        above = self.last_printed or self.total
        if retained:
            self.total += retained
            if cumulative:
                checks.append(Check("cumulative", subject, "g", above + retained, cumulative))
        elif cumulative:
            if above is not ZERO:
                floor = limits.balance_error_g
                checks.append(Check("order", subject, "g", above, cumulative, floor))
            retained, self.total = cumulative - self.total, cumulative
        self.last_printed = cumulative
        return retained


def _resolution_g(stage: Stage) -> float:
    steps = (
        reading.step
        for catch in (*stage.sieves, *stage.pan)
        for weighing in (catch.retained, catch.cumulative)
        if weighing
        for reading in (weighing.net, weighing.gross, weighing.tare)
        if reading
    )
    return min(steps, default=float("inf"))
