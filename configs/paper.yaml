# The rules under which the scheduling results of Wang et al. (2023) come out.
# They are for reproducing the paper. To plan real work, start from xinzheng.yaml.
extends: xinzheng.yaml

model:
  cycle: published            # every task starts at its slot, which no ETV can do for a store
  gates: nearest
  slot_order: ignore
