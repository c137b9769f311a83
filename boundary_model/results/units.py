"""Money and energy, in the units that read best."""

_SYMBOLS = {"GBP": "£", "EUR": "€", "USD": "$"}


def currency_sign(currency: str) -> str:
    return _SYMBOLS.get(currency.upper(), f"{currency} ")


def money(amount: float, currency: str) -> str:
    """£1,234m, £56.7m or £42,080."""
    size = abs(amount)
    figure = f"{size / 1e6:,.0f}m" if size >= 1e8 else f"{size / 1e6:.1f}m" if size >= 1e6 else f"{size:,.0f}"
    return f"{'-' if amount <= -0.5 else ''}{currency_sign(currency)}{figure}"


def price(amount: float, currency: str) -> str:
    return f"{'-' if amount <= -0.005 else ''}{currency_sign(currency)}{abs(amount):,.2f}/MWh"


def energy(amount_mwh: float) -> str:
    """5.24 TWh, 310 GWh or 320 MWh."""
    size = abs(amount_mwh)
    if size >= 1e6:
        return f"{amount_mwh / 1e6:,.2f} TWh"
    return f"{amount_mwh / 1e3:,.0f} GWh" if size >= 1e4 else f"{amount_mwh:,.0f} MWh"


def limit_label(boundary: str, direction: str) -> str:
    return boundary if direction == "defined" else f"{boundary} (reverse)"
