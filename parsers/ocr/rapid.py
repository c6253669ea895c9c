"""The second reader: RapidOCR's bundled models. They load on first use and fetch nothing."""

import math
import threading
import unicodedata
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from parsers.ocr.ink import Pixels, Rect
from schemas.grid import Rival

_LINE_HEIGHT = 48  # what the models were trained on
_WIDEST_LINE = 2400  # onnxruntime keeps the memory that its largest input needed
_KINDRED = (".,", "\"“”″'‘’′", "-–—", "°º", "µμ")
_loading = threading.Lock()


def _model_path(task: str) -> str:
    models = files("rapidocr") / "models"
    return str(next(m for m in models.iterdir() if f"_{task}_" in m.name and ".onnx" in m.name))


@cache
def _load_session(task: str) -> Any:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    options.log_severity_level = 4
    return onnxruntime.InferenceSession(_model_path(task), options, ["CPUExecutionProvider"])


def _run(task: str, batch: NDArray[np.float32]) -> NDArray[np.float32]:
    with _loading:
        session = _load_session(task)
    return np.asarray(session.run(None, {session.get_inputs()[0].name: batch})[0])


@cache
def _alphabet() -> tuple[list[str], NDArray[np.intp]]:
    """The recogniser's European characters and their numbers. The first is its blank."""
    listed = _load_session("rec").get_modelmeta().custom_metadata_map["character"].splitlines()
    characters = ["", *listed, " "]
    kept = [
        index
        for index, character in enumerate(characters)
        if character < "\u0250" or character in "μφΦ–—‘’“”′″≤≥⅛⅜⅝⅞℃№"
    ]
    return [characters[index] for index in kept], np.array(kept)


@cache
def _kindred() -> list[list[int]]:
    characters = _alphabet()[0]
    return [[characters.index(c) for c in kin if c in characters] for kin in _KINDRED]


def _tensor(ink: Pixels, width: int | None = None) -> NDArray[np.float32]:
    natural = max(16, math.ceil(ink.shape[1] * _LINE_HEIGHT / ink.shape[0]))
    natural = min(natural, _WIDEST_LINE)
    line = cv2.resize(ink, (natural, _LINE_HEIGHT))[:, :width]
    padded = np.zeros((3, _LINE_HEIGHT, width or natural), np.float32)
    padded[:, :, : line.shape[1]] = 1 - line / 127.5
    return padded


def read_line(ink: Pixels) -> Rival:
    """The recogniser alone, at the line's own width.

    RapidOCR's wrapper pads each line to 320 pixels, which triples the cost of a number.
    """
    scores = _run("rec", _tensor(ink)[None])[0]
    characters, numbers = _alphabet()
    scores = scores[:, numbers]
    best = scores.argmax(1)
    starts = np.flatnonzero(np.diff(best, prepend=-1))
    # Wavering between a point and a comma is no doubt about the number.
    sureness = scores.max(1)
    for kin in _kindred():
        sureness = np.where(np.isin(best, kin), scores[:, kin].sum(1), sureness)
    peaks = np.maximum.reduceat(sureness, starts)
    text = "".join(characters[index] for index in best[starts]).strip()
    inked = [
        peak for index, peak in zip(best[starts], peaks, strict=True) if characters[index].strip()
    ]
    return Rival(text, "rapidocr", float(min(inked, default=0.0)))


def upside_down_share(lines: Sequence[Pixels]) -> float:
    """Each line is judged both ways up, which cancels the classifier's leaning."""
    batch = [_tensor(way, 192) for line in lines for way in (line, line[::-1, ::-1].copy())]
    turned = _run("cls", np.stack(batch))[:, 1]
    return float(0.5 + (turned[::2] - turned[1::2]).mean() / 2)


@cache
def _load_pipeline() -> Any:
    from rapidocr import RapidOCR

    paths = {f"{task.title()}.model_path": _model_path(task) for task in ("det", "cls", "rec")}
    return RapidOCR(
        params={
            **paths,
            "Global.log_level": "critical",
            "EngineConfig.onnxruntime.intra_op_num_threads": 1,
            "EngineConfig.onnxruntime.inter_op_num_threads": 1,
        }
    )


def read_page(grey: Pixels) -> list[tuple[Rect, Rival]]:
    """RapidOCR's whole pipeline, which finds the print by itself."""
    with _loading:
        pipeline = _load_pipeline()
    result = pipeline(cv2.cvtColor(grey, cv2.COLOR_GRAY2BGR))
    if getattr(result, "txts", None) is None:
        return []
    return [
        (
            Rect(*map(int, corners.min(0)), *map(int, corners.max(0))),
            Rival(_narrowed(text), "rapidocr", float(score)),
        )
        for corners, text, score in zip(result.boxes, result.txts, result.scores, strict=True)
    ]


def _narrowed(text: str) -> str:
    """Full-width brackets and digits, which the models know from Chinese print, as plain ones."""
    return "".join(unicodedata.normalize("NFKC", c) if c > "\uff00" else c for c in text).strip()
