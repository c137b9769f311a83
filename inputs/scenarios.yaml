# The four pathways of NESO's Future Energy Scenarios 2025. Money is in 2025 pounds.
# docs/gb-study.md gives the source of each figure and marks each assumption.
settings:
  voll: 6000
  currency: GBP
  exchange_rates: {EUR: 0.85}  # pounds per euro

scenarios:
  holistic_transition:
    tracks:
      plants: [existing, holistic_transition]
      storage: [existing, holistic_transition]
      interconnectors: [existing, holistic_transition]
      boundaries: [etys_2024, holistic_transition]
      demand: holistic_transition
      fuel: central
      markets: central
    case_collections: [synthetic_1]
    years: 2025-2044

  electric_engagement:
    extends: holistic_transition
    tracks:
      plants: [existing, electric_engagement]
      storage: [existing, electric_engagement]
      interconnectors: [existing, electric_engagement]
      boundaries: [etys_2024, electric_engagement]
      demand: electric_engagement

  hydrogen_evolution:
    extends: holistic_transition
    tracks:
      plants: [existing, hydrogen_evolution]
      storage: [existing, hydrogen_evolution]
      interconnectors: [existing, hydrogen_evolution]
      boundaries: [etys_2024, hydrogen_evolution]
      demand: hydrogen_evolution

  falling_behind:
    extends: holistic_transition
    tracks:
      plants: [existing, falling_behind]
      storage: [existing, falling_behind]
      interconnectors: [existing, falling_behind]
      boundaries: [etys_2024, falling_behind]
      demand: falling_behind
