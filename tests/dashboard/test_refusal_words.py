import json
import re
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from string import Formatter

import pytest

from matching.refusals import CAUSES

WORDS = Path(__file__).parents[2] / "dashboard/src/words"
CHINESE = json.loads((WORDS / "causes.zh.json").read_bytes())
ENGLISH = json.loads((WORDS.parent / "auditor/causes.en.json").read_bytes())


def fields(sentence):
    return [(name, how) for _, name, how, _ in Formatter().parse(sentence) if name]


@pytest.mark.parametrize(
    ("file", "sentences"), [("words/causes.zh.json", CHINESE), ("auditor/causes.en.json", ENGLISH)]
)
def test_every_cause_has_a_sentence_with_the_same_facts(file, sentences):
    for package in ("app", "matching", "projections"):
        for module in walk_packages(import_module(package).__path__, f"{package}."):
            import_module(module.name)
    assert sorted(sentences) == sorted(CAUSES), f"Mend dashboard/src/{file}"
    for name, cause in CAUSES.items():
        assert dict(fields(sentences[name])).keys() == dict(fields(cause.sentence)).keys(), name


def test_a_sentence_names_only_translators_that_exist():
    declared = (WORDS / "facts.ts").read_text().partition("export const TRANSLATORS")[2]
    named = {how for sentence in CHINESE.values() for _, how in fields(sentence) if how}
    assert named == set(re.findall(r"^  (\w+): ", declared, re.M))
