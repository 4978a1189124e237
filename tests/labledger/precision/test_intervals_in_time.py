from datetime import date

from labledger.precision import within_one_sample, within_samples


def test_the_mean_interval_is_taken_inside_each_sample():
    days = [date(2025, 3, number) for number in (1, 11, 5, 20, 22)]
    values = [1.0, 1.2, 1.1, 2.0, 2.3]
    assert within_samples(values, "AAABB", days=days).mean_interval == (10 + 2) / 3
    assert within_one_sample(values, days=days).mean_interval == 21 / 4
