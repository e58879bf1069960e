# A busy eight-hour shift in the paper's terminal. The tasks are SYNTHETIC, made with
#   etvsched generate configs/xinzheng.yaml --size 300 --rate 38 --waves 3 --seed 1
# Try: etvsched simulate configs/shift.yaml
extends: xinzheng.yaml

tasks: shift.csv

model:
  start_time: "06:00"
