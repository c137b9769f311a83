"""The codes by which a study knows foreign markets."""

from boundary_model.importers.common.settings import MarketSettings
from boundary_model.tables.names import label_key

_CODES = {
    **{"austria": "AT", "belgium": "BE", "czechia": "CZ", "czech republic": "CZ", "denmark": "DK"},
    **{"finland": "FI", "france": "FR", "germany": "DE", "iceland": "IS", "ireland": "IE", "sem": "IE"},
    **{"italy": "IT", "luxembourg": "LU", "netherlands": "NL", "norway": "NO", "poland": "PL"},
    **{"portugal": "PT", "slovenia": "SI", "spain": "ES", "sweden": "SE", "switzerland": "CH"},
}


def market_of(name: str, settings: MarketSettings) -> str | None:
    """The market for a country's name or code, or None. The setting `markets` comes first."""
    key = label_key(name)
    known = key.upper() if key.upper() in _CODES.values() else _CODES.get(key)
    return settings.markets.get(key, known)
