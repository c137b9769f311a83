"""What several analyses share. It imports none of them."""
