import pytest


@pytest.mark.parametrize(
    ("kind", "header", "names", "columns"),
    [
        ("foreign-prices", "Country,Datetime (Local),Price (EUR/MWh)", ("France", "Norway"), ("FR", "NO")),
        ("generation", "Fuel Type,Datetime (Local),Generation", ("CCGT", "WIND"), ("ccgt", "wind")),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_each_series_of_a_long_table_has_its_own_repeated_autumn_hour(
    convert, kind, header, names, columns, order
):
    hours = [("00", 10), ("01", 20), ("01", 40), ("02", 80)]
    rows = [f"{name},2023-10-29 {hour}:00,{value}" for name in names for hour, value in hours]
    hourly = convert(kind, "\n".join([header, *rows[::order]])).details["hourly"]
    assert [hourly[name].to_list() for name in columns] == [[10, 20, 40, 80]] * 2
