extends: stock.yaml
fleet: {size: 2, clearance: 7.5, overrun: 7.5}
