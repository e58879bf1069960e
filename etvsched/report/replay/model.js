// A schedule from data.py, and its state at any second.

/** How many of the sorted items have a key of at most `time`. */
function countUpTo(items, time, key) {
  let low = 0, high = items.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (key(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Of sorted periods, each a list that starts with its begin and its end, the one that holds `time`. */
function periodAt(periods, time) {
  const period = periods[countUpTo(periods, time, ([begin]) => begin) - 1];
  return period && time < period[1] ? period : null;
}

/** The moves along one axis. Each speeds up, cruises if there is room, and brakes. */
class Travel {
  constructor({ speed, acceleration, origin, moves }) {
    this.acceleration = acceleration;
    this.origin = origin;
    this.moves = moves.map(([depart, to], index) => {
      const from = index ? moves[index - 1][1] : origin, way = Math.abs(to - from);
      const ramp = Math.min(speed / acceleration, Math.sqrt(way / acceleration));
      const length = way && ramp + way / (acceleration * ramp);
      return { depart, arrive: depart + length, from, to, ramp };
    });
  }

  begun(time) {
    return countUpTo(this.moves, time, move => move.depart);
  }

  /** The move that is under way, if any. */
  moveAt(time) {
    const move = this.moves[this.begun(time) - 1];
    return move && time < move.arrive ? move : null;
  }

  at(time) {
    const move = this.moves[this.begun(time) - 1];
    if (!move || time >= move.arrive) return move ? move.to : this.origin;
    const elapsed = time - move.depart, speeding = Math.min(elapsed, move.ramp);
    const braking = Math.max(time - (move.arrive - move.ramp), 0);
    const covered = speeding ** 2 / 2 + move.ramp * (elapsed - speeding) - braking ** 2 / 2;
    return move.from + Math.sign(move.to - move.from) * this.acceleration * covered;
  }
}

class Etv {
  constructor(data, { drive, lift, steps, parkings, gateWaits }, index) {
    this.number = index + 1;
    this.colour = data.colours.etvs[index];
    this.parkings = parkings;
    this.gateWaits = gateWaits;
    this.slotWidth = data.rack.slotWidth;
    this.drive = new Travel(drive);
    this.lift = new Travel(lift);
    this.steps = steps.map(([task, gate, pickup, dropoff, loads, unloads, lateness, handling, begun, loading = handling]) => {
      const [id, load, direction, release, due] = data.tasks[task];
      const finish = unloads + handling;
      return { task, id, load, direction, release, due, gate, pickup, dropoff, loads, unloads, finish, lateness, handling, loading, begun };
    });
  }

  /** Its present or next step, what it is doing, and the share of a load that is on its lift. */
  stateAt(time) {
    const step = this.steps[countUpTo(this.steps, time, each => each.finish)];
    const state = (doing, aboard) => ({ step, doing, aboard, x: this.drive.at(time), height: this.lift.at(time) });
    const move = this.drive.moveAt(time);
    const parking = this.parkings.find(([, end]) => time < end);
    if (parking && parking[0] <= time) return state("out of service", 0);
    if (parking && !(step && step.loads < parking[0])) {
      const toPark = move ? this.endsAt(move, parking[2]) : this.lift.moveAt(time);
      return state(toPark ? "going to park" : move ? "giving way" : "idle", 0);
    }
    if (!step) return state(move ? "giving way" : "idle", 0);
    const loaded = time >= step.loads;
    if (time >= step.unloads) return state("unloading", (step.finish - time) / step.handling);
    if (loaded && time < step.loads + step.loading) return state("loading", (time - step.loads) / step.loading);
    if (move && !this.endsAt(move, loaded ? step.dropoff : step.pickup)) return state("giving way", Number(loaded));
    if (move || this.lift.moveAt(time)) return state(loaded ? "carrying" : "going to load", Number(loaded));
    if (periodAt(this.gateWaits, time)) return state("waiting for gate", Number(loaded));
    return state(loaded || step.release <= time ? "waiting" : "idle", Number(loaded));
  }

  endsAt(move, [, , column]) {
    return Math.abs(move.to - (column - 1) * this.slotWidth) <= 0.01;
  }
}

class Schedule {
  constructor(data, { begin, end, now, etvs, stays, gates }) {
    Object.assign(this, { begin, end, now });
    this.gates = data.rack.gates.map((gate, index) => ({ ...gate, ...gates[index] }));
    this.etvs = etvs.map((etv, index) => new Etv(data, etv, index));
    this.steps = this.etvs.flatMap(etv => etv.steps).sort((a, b) => a.loads - b.loads);
    const stepOf = new Map(this.steps.map(step => [step.task, step]));
    this.stays = stays.map(([slot, load, since, task]) => ({ slot, load, since, fetch: stepOf.get(task) }));
    const reached = this.etvs.flatMap(({ drive }) => [drive.origin, ...drive.moves.map(move => move.to)]);
    const half = data.clearance / 2, last = (data.rack.columns - 1) * data.rack.slotWidth;
    this.left = reached.reduce((least, x) => Math.min(least, x), 0) - half - data.rack.slotWidth;
    this.right = reached.reduce((most, x) => Math.max(most, x), last) + half + data.rack.slotWidth;
  }

  /** The gates that take no visit, each with its state: "closed", or else "full". */
  blockedAt(time) {
    const stateOf = gate => ["closed", "full"].find(state => periodAt(gate[state], time));
    return this.gates.map(gate => ({ gate, state: stateOf(gate) })).filter(({ state }) => state);
  }

  waitingAt(time) {
    return this.steps.filter(step => step.release <= time && time < step.loads);
  }

  staysAt(time) {
    return this.stays.filter(stay => stay.since <= time && !(stay.fetch && stay.fetch.loads <= time));
  }
}

function isOverdue(step, time) {
  return step.lateness > 0 && step.due < time && time < step.finish;
}

/** The time of day, or else the time from the start; and the day where there is one to name. */
function readClock(clock, seconds, end) {
  const jumps = (clock?.changes ?? []).reduce((sum, [at, jump]) => sum + (at <= seconds ? jump : 0), 0);  // summer time
  const whole = Math.floor((clock ? clock.start : 0) + jumps + seconds), day = Math.floor(whole / 86400);
  const within = clock ? whole - day * 86400 : whole;
  const time = [within / 3600, (within / 60) % 60, within % 60]
    .map(part => String(Math.floor(part)).padStart(2, "0")).join(":");
  if (!clock) return { time, day: "" };
  if (!clock.dated) return { time, day: clock.start + end < 86400 ? "" : `day ${day + 1}` };
  const date = new Date(whole * 1000);
  if (isNaN(date)) return { time, day: "" };
  return { time, day: `${date.toUTCString().slice(0, 3)} ${date.toISOString().split("T")[0]}` };
}
