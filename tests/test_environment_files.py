import pytest

from topofate.environment_files import load_environment
from topofate.environments import EQC, UNIT_WORLD

# Format 1. Users have stored files like this one, so it must go on opening as it is.
PEATLAND = """\
format_version = 1
base = "unit-world"  # at 10 °C
temperature_k = 283.15

[soil]
organic_carbon_fraction = 0.4
density_kg_m3 = 300

[koc_from_kow]
slope = 0.983

[transport]
water_residence_time_h = inf
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_changes_only_what_it_names(tmp_path, encoding, line_end):
    path = tmp_path / "peat.toml"
    path.write_bytes(PEATLAND.replace("\n", line_end).encode(encoding))
    world = load_environment(path)
    assert (world["soil"].organic_carbon_fraction, world["soil"].volume_m3) == (0.4, 4.5e4)
    assert (world.temperature_k, world.koc_from_kow.slope) == (283.15, 0.983)
    assert world.transport.water_residence_time_h == float("inf")
    assert world["water"] == UNIT_WORLD["water"]


def test_built_in_names_ignore_case():
    assert load_environment("EQC") is EQC
    assert load_environment("unit_world") is UNIT_WORLD
    with pytest.raises(ValueError, match="'mars' is no file, nor one of eqc, unit-world"):
        load_environment("mars")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[soil]\nvolume_l = 3", r"unknown key 'volume_l' in \[soil\]; did you mean volume_m3"),
        ("temperature_c = 10", "unknown key 'temperature_c'"),
        ("[lake]\nvolume_m3 = 3", "unknown key 'lake'"),
        ("[water]\nvolume_m3 = -3", "volume_m3 of water is -3"),
        ("[water]\nvolume_m3 = '3'", "must be a number"),
        ("[water]\norganic_carbon_fraction = 0.1", "no meaning for water"),
        ("[transport]\nsoil_air_fraction = 0.8", "no room for solids"),
        ("[transport]\nrain_m_h = nan", "rain_m_h is nan"),
        ("soil = 3", r"written \[soil\]"),
        ("base = 'mars'", "base is 'mars'"),
        ("format_version = 2", "this release reads 1"),
        ("[water]\nvolume_m3 = 1,5", "line 2"),
    ],
)
def test_a_fault_names_the_file_and_the_key(tmp_path, text, message):
    path = tmp_path / "world.toml"
    path.write_text(text)
    with pytest.raises(ValueError, match=f"world.toml: .*{message}"):
        load_environment(path)
