import gzip
import json
import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("quick", derandomize=True, max_examples=100, deadline=None, database=None)
settings.register_profile("fuzz", max_examples=2_000, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def private_user_folder(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("SUPERCAB_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.delenv("SUPERCAB_LANGUAGE", raising=False)


@pytest.fixture(scope="session")
def public_case():
    """Loads a public benchmark model by name, such as "chain-cluster_2"."""
    folder = os.environ.get("SUPERCAB_PUBLIC_CASES")
    if not folder:
        pytest.skip("set SUPERCAB_PUBLIC_CASES to the folder of the public benchmark models")
    return lambda name: json.loads(gzip.decompress((Path(folder) / f"{name}.json.gz").read_bytes()))
