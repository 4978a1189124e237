"""Exposures and temperatures as laboratories write them."""

import pytest

from labledger import InputError
from labledger.reading.values.conditions import degrees_celsius, exposure_days, exposure_text


@pytest.mark.parametrize(
    ("text", "days"),
    {
        "4 weeks": 28,
        "2нед.": 14,
        "0,5 года": 182.625,
        "12 мес": 365.25,
        "36 h": 1.5,
        "10 СУТ": 10,
        "0": 0,
        "ref": 0,
        "0 weeks": 0,
        "контроль": 0,
        "1.234567 d": 1.234567,
        "1 hour": 1 / 24,
    }.items(),
)
def test_an_exposure_is_read_and_written_back(text, days):
    assert exposure_days(text) == pytest.approx(days)
    assert exposure_days(exposure_text(exposure_days(text))) == exposure_days(text)


@pytest.mark.parametrize("text", ["4", "3 m", "-1 week", "1,000 h", "200 years", "long", "1-2 weeks"])
def test_a_doubtful_exposure_is_refused(text):
    with pytest.raises(InputError):
        exposure_days(text)


@pytest.mark.parametrize(
    ("text", "degrees"),
    {
        "-20 °C": -20,
        "−20°С": -20,
        "+4": 4,
        "4C": 4,
        "60 ℃": 60,
        "минус 18": -18,
        "RT": 20,
        "комн.": 20,
        "36,6": 36.6,
        "(20 ± 2) °C": 20,
        "2-8 °C": 5,
        "от +2 до +8 °С": 5,
        "-25…-15": -20,
        "ref": None,
        "—": None,
        "0": 0,
    }.items(),
)
def test_a_temperature_is_read(text, degrees):
    assert degrees_celsius(text) == degrees


@pytest.mark.parametrize("text", ["293 K", "68 °F", "-300", "cold", "<25"])
def test_a_doubtful_temperature_is_refused(text):
    with pytest.raises(InputError):
        degrees_celsius(text)
