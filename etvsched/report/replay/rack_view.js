// The rack from the side. A cell holds the rack's rows one above the other, with row 1 lowest.

const RACK_MARGIN = { left: 34, right: 8, top: 24, bottom: 62 }, WIDEST_CELL = 64;

class RackView {
  constructor(canvas, data) {
    this.surface = new Surface(canvas);
    this.data = data;
    this.rack = data.rack;
    this.labels = new Map(); // by gate: the middle of its name, and half its width
  }

  draw(schedule, time) {
    const { layers, slotWidth } = this.rack, { left, right, top, bottom } = RACK_MARGIN;
    const filling = Math.max(1, this.surface.width - left - right) / (schedule.right - schedule.left);
    const scale = Math.min(filling, WIDEST_CELL / slotWidth);
    this.xOf = metres => left + (metres - schedule.left) * scale;
    this.cellWidth = slotWidth * scale;
    this.cellHeight = Math.min(36, 320 / layers);
    this.floor = top + layers * this.cellHeight;
    const pen = this.surface.begin(Math.ceil(this.floor + bottom), schedule, each => this.drawRack(each));
    for (const stay of schedule.staysAt(time)) {
      const wanted = stay.fetch && stay.fetch.release <= time;
      this.drawLoad(pen, stay.slot, wanted ? this.colourOf(stay.fetch, time) : this.data.colours.stored);
    }
    this.drawQueues(pen, schedule.waitingAt(time).filter(step => step.direction === "inbound"), time);
    for (const { gate, state } of schedule.blockedAt(time)) this.drawBlocked(pen, gate, state);
    for (const etv of schedule.etvs) this.drawEtv(pen, etv, time, this.data.clearance * scale);
  }

  /** Left, top, width and height. */
  placeOf([row, layer, column]) {
    const height = this.cellHeight / this.rack.rows;
    const middle = this.xOf((column - 1) * this.rack.slotWidth);
    return [middle - this.cellWidth / 2, this.floor - (layer - 1) * this.cellHeight - row * height, this.cellWidth, height];
  }

  /** What lies at a point of the canvas, in words. */
  describe(schedule, time, x, y) {
    const { rows, layers, columns, gates } = this.rack, level = (this.floor - y) / this.cellHeight;
    const column = 1 + Math.round((x - this.xOf(0)) / this.cellWidth);
    if (column < 1 || column > columns || level < 0 || level >= layers) return "";
    const place = [1 + Math.floor((level % 1) * rows), 1 + Math.floor(level), column].join("-");
    const gate = gates.find(({ at }) => at.join("-") === place);
    const stay = schedule.staysAt(time).findLast(({ slot }) => slot.join("-") === place);
    const fetch = stay?.fetch && `fetched by task ${stay.fetch.id}`;
    const blocked = gate && schedule.blockedAt(time).find(each => each.gate.name === gate.name);
    return [place, gate && `gate ${gate.name}`, blocked?.state, stay?.load, fetch].filter(Boolean).join(", ");
  }

  colourOf(step, time) {
    return this.data.colours[isOverdue(step, time) ? "late" : step.direction];
  }

  drawRack(pen) {
    const { rows, layers, columns, gates, zones } = this.rack, top = RACK_MARGIN.top;
    const [left] = this.placeOf([1, 1, 1]), right = left + columns * this.cellWidth;
    for (const { first, last } of zones) {
      for (let layer = first[1]; layer <= last[1]; layer++) {
        const [x, y, width, height] = this.placeOf([last[0], layer, first[2]]);
        box(pen, "#e0f2e9", x, y, width * (last[2] - first[2] + 1), height * (last[0] - first[0] + 1));
      }
    }
    for (const column of [0, ...roundNumbers(columns, this.cellWidth, 4)]) {
      box(pen, FAINT, left + column * this.cellWidth - 0.5, top, 1, this.floor - top);
    }
    for (const layer of roundNumbers(layers, this.cellHeight, 4)) {
      box(pen, FAINT, left, this.floor - layer * this.cellHeight - 0.5, right - left, 1);
    }
    for (const layer of roundNumbers(layers, this.cellHeight, 16)) {
      write(pen, `${layer}`, RACK_MARGIN.left - 8, this.floor - (layer - 0.5) * this.cellHeight, "right");
    }
    for (const column of roundNumbers(columns, this.cellWidth, 60)) {
      write(pen, `${column}`, left + (column - 0.5) * this.cellWidth, 9);
    }
    for (const { name, first, last } of zones) {
      const [x, y] = this.placeOf([rows, last[1], first[2]]);
      write(pen, name, x + 2, y - 6, "left", "#1b7048");
    }
    box(pen, INK, RACK_MARGIN.left, this.floor + 17, this.surface.width, 2);
    const labelsEnd = [0, 0];
    this.labels.clear();
    for (const gate of [...gates].sort((a, b) => a.at[2] - b.at[2])) this.drawGate(pen, gate, labelsEnd);
  }

  /** Its name goes on the first of two lines that has room. */
  drawGate(pen, { name, entrance, at }, labelsEnd) {
    const [x, y, width, height] = this.placeOf(at), middle = x + width / 2;
    const size = Math.max(3, Math.min(width, height) / 2 - 2), tip = entrance ? -size : size;
    const corners = [[-size, -tip], [size, -tip], [0, tip], [-size, -tip]];
    line(pen, INK, 1.2, corners.map(([right, down]) => [middle + right, y + height / 2 + down]));
    const half = pen.measureText(name.slice(0, 16)).width / 2;
    const free = labelsEnd.findIndex(end => end < middle - half - 3);
    if (free < 0) return;
    const baseline = this.floor + 38 + 13 * free;
    write(pen, name, middle, baseline, "center", INK);
    this.labels.set(`${entrance} ${name}`, [middle, baseline, half]);
    labelsEnd[free] = middle + half;
  }

  /** A frame around the gate, so that a load on it stays visible, and its name on that colour. */
  drawBlocked(pen, { name, entrance, at }, state) {
    const [x, y, width, height] = this.placeOf(at), colour = this.data.colours[state];
    Object.assign(pen, { strokeStyle: colour, lineWidth: 3 });
    pen.strokeRect(x, y, width, height);
    if (state === "closed") {
      line(pen, colour, 2, [[x, y], [x + width, y + height]]);
      line(pen, colour, 2, [[x, y + height], [x + width, y]]);
    }
    const [middle, baseline, half] = this.labels.get(`${entrance} ${name}`) ?? [];
    if (!half) return;
    box(pen, colour, middle - half - 3, baseline - 7, 2 * half + 6, 13);
    write(pen, name, middle, baseline, "center", state === "closed" ? "#fff" : INK);
  }

  drawLoad(pen, position, colour, alpha = 1) {
    const [x, y, width, height] = this.placeOf(position), gap = Math.min(2, width / 6, height / 6);
    box(pen, colour, x + gap, y + gap, Math.max(2, width - 2 * gap), Math.max(2, height - 2 * gap), alpha);
  }

  /** The loads that wait to be stored, at the gate where each is picked up. */
  drawQueues(pen, steps, time) {
    const queues = new Map();
    for (const step of steps) {
      const place = step.pickup.join("-");
      if (!queues.has(place)) queues.set(place, []);
      queues.get(place).push(step);
    }
    for (const queue of queues.values()) {
      const step = queue.find(each => isOverdue(each, time)) ?? queue[0];
      const [x, y, width, height] = this.placeOf(step.pickup);
      box(pen, this.colourOf(step, time), x, y, width, height);
      if (queue.length > 1 && width > 10) write(pen, `${queue.length}`, x + width / 2, y + height / 2 + 1, "center", "#fff");
    }
  }

  drawEtv(pen, etv, time, clearance) {
    const { step, doing, aboard, x, height } = etv.stateAt(time), top = RACK_MARGIN.top - 5;
    const middle = this.xOf(x), half = Math.max(5, Math.min(this.cellWidth / 2 + 2, clearance / 2 || Infinity));
    const deck = this.floor - (height / this.rack.slotHeight) * this.cellHeight;
    box(pen, etv.colour, middle - clearance / 2, top, clearance, this.floor + 17 - top, 0.13);
    if (doing === "loading") this.drawLoad(pen, step.pickup, this.colourOf(step, time), 1 - aboard);
    if (doing === "unloading") this.drawLoad(pen, step.dropoff, this.colourOf(step, time), 1 - aboard);
    const cage = Math.max(8, this.cellHeight * 0.8);
    box(pen, "#fff", middle - half, deck - cage, 2 * half, cage, 0.7);
    if (aboard) box(pen, this.colourOf(step, time), middle - half + 3, deck - cage + 2, 2 * half - 6, cage - 3, aboard);
    if (doing === "out of service") hatch(pen, middle - half, top, 2 * half, this.floor + 4 - top);
    for (const side of [-half, half]) box(pen, etv.colour, middle + side - 1, top, 2, this.floor + 4 - top);
    box(pen, etv.colour, middle - half - 1, top, 2 * half + 2, 3);
    box(pen, etv.colour, middle - half - 3, deck - 1, 2 * half + 6, 4);
    box(pen, etv.colour, middle - half - 4, this.floor + 4, 2 * half + 8, 13);
    write(pen, `${etv.number}`, middle, this.floor + 11.5, "center", "#fff");
  }
}
