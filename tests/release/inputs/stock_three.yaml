extends: stock.yaml
fleet: {size: 3, clearance: 7.5, overrun: 11.25}
