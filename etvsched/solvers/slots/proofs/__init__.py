"""What holds over every choice of slots: bounds, and searches that leave nothing out."""
