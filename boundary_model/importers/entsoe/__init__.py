"""European day-ahead prices, as ENTSO-E publishes them and Ember republishes them."""
