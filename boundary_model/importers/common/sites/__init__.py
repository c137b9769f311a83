"""What the lists of plants share: giving each site a zone and a technology, and making tracks of them."""
