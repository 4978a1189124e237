def test_the_mean_interval_and_grubbs_test_in_each_sample(cli, tmp_path):
    samples = {"a": [10.0, 10.1, 9.9, 10.05, 13], "b": [20, 21, 22, 19, 18]}
    rows = [f"{name},2026-03-{1 + 3 * n:02},{x}" for name, own in samples.items() for n, x in enumerate(own)]
    file = tmp_path / "repeats.csv"
    file.write_text("\n".join(["sample,date,value", *rows]))
    found = cli("calc", "within", str(file), "--group", "sample", "--json").json
    assert found["mean_interval"] == 3
    # G = 2.39 / 1.338 = 1.786, and the 1 % value for five is 1.764.
    assert [(test["labels"], test["flag"]) for test in found["group_tests"]] == [
        (["a"], "outlier"),
        (["b"], "none"),
    ]
    assert "group_outlier" in [finding["code"] for finding in found["findings"]]

    file.write_text("date,value\nfirst,1\nsecond,2\nthird,4")
    assert cli("calc", "within", str(file), "--json").json["mean_interval"] is None


def test_a_statement_with_theta_and_degrees_of_freedom(cli):
    found = cli("calc", "state", "10.7537", "--sd", "0.11", "--theta", "0.2", "--df", "9", "--json").json
    assert (found["figures"], found["sd_bounds"]) == (["0.11", "0.20"], ["0.075", "0.21"])
