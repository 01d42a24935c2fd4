import pytest
from hypothesis import settings

# The same examples in every run, and no failure because the machine was busy.
settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture
def project(tmp_path, monkeypatch):
    """An empty compendium as the working directory, under an awkward name."""
    root = tmp_path / "my {small} course"
    (root / "notebooks").mkdir(parents=True)
    (root / "data" / "raw" / "sacan1990").mkdir(parents=True)
    monkeypatch.chdir(root)
    return root
