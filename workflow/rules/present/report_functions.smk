# What the page is made from, and when the robustness checks are part of it.
import hashlib

from stormtail.core.fingerprint import PACKAGE


def page_settings():
    """All that can change a result: not where the data lie, nor how often a chain saves."""
    chosen = CONFIG.model_dump(mode="json", exclude={"data_dir", "calibration"})
    del chosen["mcmc"]["checkpoint_seconds"]
    return chosen


def made_from(wildcards):
    """The checks also read the inputs beyond the study's period, which no other result reflects."""
    files = (*TRACK_INPUTS.values(), *INDEX_INPUTS.values())
    return {"settings": page_settings(), "inputs": [file.checksum for file in files]}


def texts(folder, pattern, key):
    return {getattr(path, key): path.read_text(encoding="utf-8") for path in sorted(folder.glob(pattern))}


def page_code():
    assets = texts(PACKAGE / "present" / "report" / "assets", "*.*", "name")
    return code("page.py") + hashlib.sha256(repr(assets).encode()).hexdigest()[:16]


def wants_robustness():
    return "robustness" in workflow.dag_settings.targets


def summary_if_wanted(wildcards):
    """Otherwise a file that nothing makes. Snakemake then takes an old seal as it is, and fits nothing."""
    return ROBUSTNESS_SUMMARY if wants_robustness() else f"{WORK}/report/only_for_the_target_robustness"


def seal_if_any(wildcards):
    """An old seal stays an input, as dropping it would itself rerun the page."""
    return ROBUSTNESS_SEAL if wants_robustness() or Path(ROBUSTNESS_SEAL).exists() else []
