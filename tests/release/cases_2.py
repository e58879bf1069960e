"""The commands that `release_2.json` and `folders/` pin. They run in a copy of `inputs/`."""

# The solver gets no time beside the swarms and policies, since its result there is not pinned.
_BATCH = "--time-limit 0 --workers 1"
_POLICIES = f"--policies fifo,nearest,due,replan,abc --evaluations 100 --seed 3 {_BATCH}"
_ALGORITHMS = "--algorithms pso,abc,fdabc,pfdabc,rmdabc,climber:optimise"
_TRIALS = f"{_ALGORITHMS} --runs 2 --evaluations 400 --seed 7"
_NEAREST = "--set model.gates=nearest"
_PUBLISHED = "--set model.cycle=published --set model.slot_order=ignore"
_UNTIMED = "--set 'table.ignore_columns=[release, due]'"
_SUITE = "bench cec --suite cec2022 --functions f1,f3 --set solver.swarm_size=12 --workers 1"

_TERMINALS = {
    **dict.fromkeys(("one", "two", "three"), "slots"),
    **dict.fromkeys(("stock", "stock_two", "stock_three"), "loads"),
}


def _day(terminal, table=None):
    """A terminal's tasks, or their variant with `after` links, with an `etv` column, or `few`."""
    return f"{terminal}.yaml" + (f" --tasks {_TERMINALS[terminal]}_{table}.csv" if table else "")


def _simulations():
    for terminal in "one", "two", "three", "stock", "stock_two":
        for day in _day(terminal), _day(terminal, "after"):
            yield day
            yield f"{day} --notice 100"
    for terminal in "one", "three", "stock":
        yield f"{_day(terminal, 'after')} {_NEAREST} --notice 100"
    for terminal in "two", "stock_two":
        yield f"{_day(terminal, 'after')} {_NEAREST}"
    yield _day("stock_three", "after")
    yield f"{_day('stock_three')} {_NEAREST} --notice 100"
    yield f"{_day('two', 'etv')} --notice 100"
    yield _day("three", "etv")
    yield f"{_day('stock_two', 'etv')} --algorithms climber:optimise"
    for terminal in "one", "two", "stock":
        yield f"{_day(terminal)} {_UNTIMED}"
    yield f"{_day('one')} {_PUBLISHED} --notice 100 --algorithms climber:optimise"


# Each of these maps a test's name to its command.
SIMULATE = {day: f"simulate {day} {_POLICIES}" for day in _simulations()}

RUN = {
    day: f"run {day} {_TRIALS} {_BATCH}"
    for day in (
        _day("one", "after"),
        f"{_day('one')} {_NEAREST} {_PUBLISHED} {_UNTIMED} --set solver.rules=published",
        _day("two", "after"),
        f"{_day('three', 'etv')} {_NEAREST}",
        _day("stock", "after"),
        _day("stock_two"),
    )
}

BENCH = {"suite": f"{_SUITE} {_TRIALS}"}

_ORDER = "--route 'c b a e d f g i h j n m l p k o'"
SCORE = {
    day: f"score {day}"
    for day in (
        *(_day(terminal) for terminal in ("one", "two", "three")),
        *(f"{_day(terminal, 'after')} {_ORDER}" for terminal in ("one", "two", "three")),
        *(f"{_day(terminal)} {_ORDER} {_NEAREST}" for terminal in ("one", "two")),
        f"{_day('one')} {_ORDER} {_PUBLISHED}",
        *(
            f"{_day(terminal, 'after')} --route 'c b a e d f g i h j n m k l p o'"
            for terminal in ("stock", "stock_two", "stock_three")
        ),
        *(
            f"{_day(terminal)} --route routes/{terminal}_{given}.csv"
            for terminal, given in (
                *(("two", "etvs"), ("two", "times"), ("three", "etvs"), ("three", "times")),
                *(("stock", "slots"), ("stock_two", "slots"), ("stock_two", "times")),
            )
        ),
    )
}

SOLVE = {
    terminal: f"solve {_day(terminal, 'few')} --time-limit 120"  # each is proven long before
    for terminal in ("one", "two", "three", "stock")
}

GENERATE = {
    flags: f"generate {flags}"
    for flags in (
        "one.yaml --size 12 --seed 2",
        "one.yaml --size 8 --rate 0 --inbound-share 0.8",
        "two.yaml --size 10 --rate 50 --waves 2 --seed 3",
        "one.yaml --loads --size 10 --seed 4",
        "stock.yaml --loads --size 14 --waves 1 --seed 5",
    )
}

_BRIEF = f"--runs 2 --evaluations 36 {_BATCH}"
FOLDERS = {
    "fleet": f"run {_day('two', 'few')} --algorithms abc,pso {_BRIEF}",
    "fleet_score": f"score {_day('three')} --route routes/three_times.csv",
    "stock": f"solve {_day('stock', 'few')} --time-limit 120",
    "stock_fleet": f"run {_day('stock_two', 'few')} --algorithms abc {_BRIEF}",
    "simulate": f"simulate {_day('stock_two', 'few')} --policies fifo,replan --notice 10 {_BATCH}",
    "sweep_solve": f"solve {_day('two', 'few')} --sweep fleet.size=1,2 --time-limit 120",
    "sweep_simulate": (
        f"simulate {_day('one', 'few')} --policies due --sweep etv.handling_time=10,20 {_BATCH}"
    ),
    "sweep_run": (
        f"run {_day('one', 'few')} --algorithms abc {_BRIEF} "
        "--set 'experiment.sweep={solver.limit: [2, 9]}'"
    ),
    "suite": f"{_SUITE} --algorithms abc,pso --runs 2 --evaluations 36",
    "own_algorithm": f"run {_day('one', 'few')} --algorithms abc,climber:optimise {_BRIEF}",
}


def _tasks(terminal, table):
    return f"score {terminal}.yaml --tasks given.csv", table


def _route(terminal, table, tasks="few"):
    return f"score {_day(terminal, tasks)} --route given.csv", table


def _timed(*first_rows):
    """Two ETVs' times for the few tasks. `first_rows` has those of a, b and c."""
    rows = "id,etv,gate,load_start,unload_start", *first_rows, "d,2,Y,700,800", "e,1,X,900,1000"
    return _route("two", " ".join(rows))


_A, _B, _C = "a,1,A,100,200", "b,2,Y,300,400", "c,2,C,500,600"

# A command, and what `given.csv` holds for it, with a space for each line end.
REFUSED = {
    "missing file": ("solve nowhere.yaml", ""),
    "unknown key": ("solve one.yaml --set etv.handling=3", ""),
    "wrong unit": ("solve one.yaml --set 'etv.handling_time=3 m'", ""),
    "two bad settings": ("solve one.yaml --set terminal.rows=0 --set model.gates=best", ""),
    "start outside the rack": ("solve one.yaml --set etv.start=1-1-99", ""),
    "negative time limit": ("solve one.yaml --time-limit -1", ""),
    "bad sweep": ("solve two.yaml --sweep fleet.size=1,9", ""),
    "unknown algorithm": ("run one.yaml --algorithms abd", ""),
    "missing module": ("run one.yaml --algorithms nowhere:optimise", ""),
    "unknown policy": ("simulate one.yaml --policies fifi", ""),
    "negative notice": ("simulate one.yaml --notice -5", ""),
    "function outside the suite": ("bench cec --suite cec2022 --functions f13", ""),
    "share above one": ("generate one.yaml --inbound-share 2", ""),
    "no result folder": ("report routes", ""),
    "slot outside the rack": _tasks("one", "id,direction,slot a,in,1-9-3"),
    "slot on a gate": _tasks("one", "id,direction,slot a,in,1-1-6"),
    "repeated id and bad direction": _tasks("one", "id,direction,slot a,in,1-2-3 a,up,1-2-4"),
    "exit for a store": _tasks("one", "id,direction,slot,gate a,in,1-2-3,X"),
    "after an unknown task": _tasks("one", "id,direction,slot,after a,in,1-2-3,z"),
    "circle of after": _tasks("one", "id,direction,slot,after a,in,1-2-3,b b,in,1-2-4,a"),
    "no slot without stock": _tasks("one", "id,direction,load a,in,L1"),
    "route omits a task": _route("one", "id a b c d"),
    "route repeats a task": _route("one", "id a b c d e a"),
    "route has an unknown task": _route("one", "id a b c d z"),
    "route breaks a slot's order": _route("one", "id e b c d a"),
    "route breaks after": (f"score {_day('one', 'after')}", ""),
    "fleet without clearance": ("solve one.yaml --set fleet.size=2", ""),
    "fleet starts too close": ("solve two.yaml --set 'fleet.starts=[1-1-1, 1-1-2]'", ""),
    "fleet cannot reach a task": ("solve three.yaml --set fleet.overrun=0", ""),
    "fleet task for an unknown ETV": _tasks("two", "id,direction,slot,etv a,in,1-2-3,3"),
    "fleet route omits a task": _route("two", "id,etv a,1 b,2 c,1 d,2"),
    "fleet route breaks after": (f"score {_day('two', 'after')}", ""),
    "fleet route breaks a slot's order": _route("two", "id,etv e,1 b,2 c,2 d,2 a,1"),
    "fleet route has an unknown ETV": _route("two", "id,etv a,1 b,3 c,1 d,2 e,1"),
    "fleet route omits an ETV": _route("two", "id,etv a,1 b, c,1 d,2 e,1"),
    "fleet route has a forbidden ETV": (
        f"score {_day('two', 'etv')} --route routes/two_etvs.csv",
        "",
    ),
    "fleet route is out of reach": (
        f"score {_day('three', 'few')} --set fleet.overrun=3.75 --route given.csv",
        "id,etv a,1 b,3 c,1 d,2 e,1",
    ),
    "times without unload_start": _route("two", "id,etv,load_start a,1,1 b,1,2 c,1,3 d,1,4 e,1,5"),
    "times unload first": _timed("a,1,A,200,100", _B, _C),
    "times leave no time to drive": _timed("a,1,A,100,115", _B, _C),
    "times leave no time from the start": _timed("a,1,A,1,200", _B, _C),
    "times carry two loads": _timed(_A, "b,1,Y,150,400", _C),
    "times come before the release": _timed(_A, _B, "c,2,C,10,260"),
    "times break the clearance": _timed(_A, _B, "c,2,C,30,205"),
    "times break a slot's order": _timed("a,1,A,1100,1200", _B, _C),
    "times use a forbidden gate": _timed(_A, _B, "c,2,B,500,600"),
    "stock fetches an unknown load": _tasks("stock", "id,direction,load a,out,K9"),
    "stock stores a load twice": _tasks("stock", "id,direction,load a,in,K1"),
    "stock has the load elsewhere": _tasks("stock", "id,direction,load,slot a,out,K2,1-2-3"),
    "stock has an unknown zone": _tasks("stock", "id,direction,load,zone a,in,L1,cool"),
    "stock overflows a zone": _tasks("stock", "direction,load,zone in,L1,cold in,L2,cold"),
    "stock has two loads in a slot": (
        "score stock.yaml --set stock=given.csv",
        "load,slot K1,1-2-3 K2,1-2-3",
    ),
    "stock route overflows a zone": _route("stock", "id a b c d e"),
    "stock route fetches before storing": (
        "score stock.yaml --route 'i a b c e d f g h j k l m n o p'",
        "",
    ),
    "stock route takes a full slot": _route("stock", "id,slot a,2-2-4 b, c, e, d,"),
    "stock route leaves the zone": _route("stock", "id,slot a, b, c,1-2-3 e, d,"),
    "stock route fetches from elsewhere": _route("stock", "id,slot a, b,1-2-3 c, e, d,"),
    "stock fleet route shares a slot": _route(
        "stock_two", "id,etv,slot a,1, b,2, c,2,1-3-11 e,1, d,1,1-3-11"
    ),
    "stock fleet times refill a slot early": _route(
        "stock_two",
        "id,etv,gate,slot,load_start,unload_start a,1,A,1-2-3,100,200 b,2,Y,1-1-19,300,400 "
        "c,2,C,1-3-11,500,600 d,2,B,1-3-10,700,800 e,1,X,1-3-10,900,1000",
    ),
}
