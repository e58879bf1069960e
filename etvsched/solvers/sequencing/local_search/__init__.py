"""First orders, and better ones."""
