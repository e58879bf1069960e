// The controls and the readouts. Users' text only ever goes into textContent, title or a canvas.

const TASKS_ON_A_PAGE = 200; // of the diagram at first, if an ETV carried them without a pause

class Player {
  constructor(content) {
    this.content = content;
    this.part = name => document.getElementById(`replay-${name}`);
    this.time = 0;
    this.frame = null;
    this.part("schedule").append(...content.schedules.map(({ name }, index) => new Option(name, index)));
    this.part("schedule").parentElement.hidden = content.schedules.length < 2;
    this.choose(0);
    this.part("span").value = this.legibleSpan();
    this.listen();
    this.show(this.schedule.now ?? this.schedule.begin);
  }

  listen() {
    const on = (name, kind, action) => this.part(name).addEventListener(kind, action);
    on("play", "click", () => (this.frame === null ? this.play() : this.pause()));
    on("next", "click", () => this.show(this.schedule.steps.find(step => step.loads > this.time)?.loads ?? this.schedule.end));
    on("slider", "input", event => this.show(Number(event.target.value)));
    on("span", "change", () => this.show(this.time));
    on("schedule", "change", event => {
      this.choose(Number(event.target.value));
      this.show(this.time);
    });
    on("find", "keydown", event => event.key === "Enter" && this.find(event.target));
    on("find", "input", event => event.target.setCustomValidity(""));
    on("diagram", "click", event => this.show(this.diagramView.timeAt(event.offsetX)));
    on("rack", "mousemove", ({ target, offsetX, offsetY }) => {
      target.title = this.rackView.describe(this.schedule, this.time, offsetX, offsetY);
    });
    addEventListener("resize", () => this.show(this.time));
  }

  choose(index) {
    const { colours, scenes, schedules } = this.content;
    const data = (this.data = { colours, ...scenes[schedules[index].scene] });
    this.schedule = new Schedule(data, schedules[index]);
    this.rackView = new RackView(this.part("rack"), data);
    this.diagramView = new DiagramView(this.part("diagram"), data);
    const { gates, etvs, now } = this.schedule, ever = state => gates.some(gate => gate[state].length);
    const notes = {
      rows: data.rack.rows > 1, unknown: !data.hasStock, elapsed: !data.clock, bands: data.clearance,
      full: ever("full"), closed: ever("closed"), blocked: ever("full") || ever("closed"), bars: ever("full") || ever("closed"),
      out: etvs.some(etv => etv.parkings.length), replanned: now !== null,
    };
    for (const [name, applies] of Object.entries(notes)) this.part(name).hidden = !applies;
    say(this.part("clearance"), `${Number(data.clearance.toPrecision(6))}`);
    this.part("slider").max = this.schedule.end;
    this.part("etvs").replaceChildren();
    this.rows = this.schedule.etvs.map(etv => {
      const row = this.part("etvs").insertRow();
      for (const kind of ["", "number", "number", "", ""]) row.insertCell().className = kind;
      row.cells[0].style.boxShadow = `inset 5px 0 ${etv.colour}`;
      return row;
    });
  }

  legibleSpan() {
    const { begin, end, steps } = this.schedule, options = [...this.part("span").options];
    const carrying = steps.reduce((sum, step) => sum + step.finish - step.loads, 0) / steps.length;
    const fitting = TASKS_ON_A_PAGE * carrying;
    const fits = ({ value }) => Math.min(Number(value), end - begin) <= fitting;
    return (options.find(fits) ?? options.at(-1)).value;
  }

  play() {
    if (this.time >= this.schedule.end) this.time = this.schedule.begin;
    let before = null;
    const advance = now => {
      const passed = Math.min(now - (before ?? now), 250) / 1000; // a hidden tab gets no frames
      before = now;
      this.show(this.time + passed * Number(this.part("speed").value));
      if (this.time < this.schedule.end) this.frame = requestAnimationFrame(advance);
      else this.pause();
    };
    this.frame = requestAnimationFrame(advance);
    this.part("play").textContent = "Pause";
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.part("play").textContent = "Play";
  }

  /** Go to the task with this id, or to the next task of this load. */
  find(field) {
    const found = this.schedule.steps.filter(step => [step.id, step.load || null].includes(field.value.trim()));
    field.setCustomValidity(found.length ? "" : "No task or load has this id.");
    if (field.reportValidity()) this.show((found.find(step => step.loads > this.time) ?? found[0]).loads);
  }

  show(seconds) {
    const schedule = this.schedule, time = (this.time = Math.max(0, Math.min(seconds, schedule.end)));
    this.rackView.draw(schedule, time);
    this.diagramView.draw(schedule, time, Number(this.part("span").value));
    this.part("slider").value = time;
    const clock = readClock(this.data.clock, time, schedule.end);
    say(this.part("clock"), `${clock.day} ${clock.time}`.trim());
    const many = test => schedule.steps.filter(test).length.toLocaleString("en");
    const counts = [
      `${many(step => step.finish <= time + 0.001)} of ${many(() => true)} tasks done`,
      `${schedule.waitingAt(time).length.toLocaleString("en")} waiting`,
      `${many(step => isOverdue(step, time))} overdue`,
    ];
    say(this.part("counts"), counts.join(", "));
    say(this.part("blocked"), this.describeGates(schedule.blockedAt(time)));
    schedule.etvs.forEach((etv, index) => {
      const { x, height, doing, step } = etv.stateAt(time);
      const cells = [`ETV ${etv.number}`, x.toFixed(2), height.toFixed(2), doing, step ? this.describe(step) : ""];
      cells.forEach((text, place) => say(this.rows[index].cells[place], text));
    });
  }

  describeGates(blocked) {
    const lists = ["closed", "full"].map(state => {
      const names = new Set(blocked.filter(each => each.state === state).map(({ gate }) => gate.name));
      return names.size ? `${state}: ${[...names].join(", ")}` : "";
    });
    return lists.filter(Boolean).join("; ") || "every gate is free";
  }

  describe({ id, load, gate, direction, pickup, dropoff, begun }) {
    const isGate = place => this.data.rack.gates.some(each => each.name === gate && `${each.at}` === `${place}`);
    const [from, to] = [pickup, dropoff].map(place => (isGate(place) ? gate : place.join("-")));
    return `${id}${load && load !== id ? ` (${load})` : ""}: ${direction}, ${from} → ${to}${begun ? ", begun before replanning" : ""}`;
  }
}

function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

document.getElementById("replay").hidden = false;
new Player(JSON.parse(document.getElementById("replay-data").textContent));
