# An invented grid: wind in the north of Mainland, demand in its south, and a weak waist between them.
# The climate years are synthetic fortnights. No figure here describes a real place or firm.
currency: EUR
availability_cost_per_mwh: 3
transition_cost: {north_south: 60000000, west_east: 60000000, merged: 20000000}
sensitivities:
  more_wind: {capacity_scale: {wind: 1.25}}
  dear_gas: {cost_scale: {gas: 1.4}}
  reinforced: {ratings: {Moor-Ford: 1600, Firth-Forge: 1600}}
