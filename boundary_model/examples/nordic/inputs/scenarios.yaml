settings:
  currency: EUR
  voll: 3000
  foreign_prices: modelled    # each zone with a `market` is a bidding zone
  hydro_foresight: perfect    # both couplings then use the same water
scenarios:
  base_2020:
    description: Illustrative. The Nordic market at about its size in 2020.
    tracks: {plants: base, demand: base, fuel: base, markets: base, interconnectors: base, hydro: base, storage: base}
    case_collections: [synthetic_autumn]
    years: [2020]
  base_2022:
    extends: base_2020
    description: Illustrative. More wind, more nuclear in Finland, and NordLink.
    years: [2022]
  wind_2022:
    extends: base_2022
    description: Illustrative. 2022 with 20% more wind in NO3, NO4, SE1 and SE2.
    tracks: {plants: [base, more_wind]}
