from pipeline.cli import main


def test_castine_is_explained_by_its_county_and_its_file(published, capsys):
    folder = published("maine-2018-full.toml")
    capsys.readouterr()
    assert main(["explain", str(folder), "Castine"]) == 0
    text = capsys.readouterr().out
    assert "Share of Hancock County" in text
    assert "sub-est2018_23.csv" in text
    assert "Castine town fails" in " ".join(text.split())
    assert "qcew" not in text  # it has no jobs
