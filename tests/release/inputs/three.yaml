extends: one.yaml
fleet: {size: 3, clearance: 7.5, overrun: 11.25}  # too short for an outer ETV to reach the far end
