// The time–position diagram: the page of `span` seconds that holds the present moment.
// Pages count from where the work begins.

const DIAGRAM = { left: 48, right: 8, top: 12, bottom: 36, height: 300 };
const TICK_SECONDS = [1, 5, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200, 86400];
const PIXELS_A_SAMPLE = 3, MOST_SAMPLES = 16; // along one move

class DiagramView {
  constructor(canvas, data) {
    this.surface = new Surface(canvas);
    this.data = data;
  }

  draw(schedule, time, span) {
    const { left, right, top, bottom, height } = DIAGRAM, work = schedule.end - schedule.begin;
    const length = Math.min(span, work) || 1, pages = Math.max(1, Math.ceil(work / length));
    const page = Math.min(Math.floor((time - schedule.begin) / length), pages - 1);
    const begin = schedule.begin + page * length < 0 ? 0 : schedule.begin + page * length;
    const width = Math.max(1, this.surface.width - left - right);
    this.metresHigh = (height - top - bottom) / (schedule.right - schedule.left);
    this.xOf = seconds => left + ((seconds - begin) / length) * width;
    this.yOf = metres => top + (schedule.right - metres) * this.metresHigh;
    this.timeAt = x => begin + ((x - left) / width) * length;
    if (this.page?.schedule !== schedule || this.page.begin !== begin || this.page.length !== length) {
      this.page = { schedule, begin, length, end: begin + length };
    }
    const pen = this.surface.begin(height, this.page, behind => {
      this.drawAxes(behind, width);
      this.drawBlockedGates(behind);
      for (const etv of schedule.etvs) this.drawTrack(behind, etv, width);
      this.drawReplanning(behind);
    });
    box(pen, INK, this.xOf(time) - 0.5, top, 1, height - top - bottom);
    for (const etv of schedule.etvs) box(pen, etv.colour, this.xOf(time) - 4, this.yOf(etv.drive.at(time)) - 4, 8, 8);
  }

  drawAxes(pen, width) {
    const { left, top, bottom, height } = DIAGRAM, { clock, rack } = this.data;
    const { schedule, begin, length, end } = this.page, offset = clock ? clock.start : 0;
    for (const column of roundNumbers(rack.columns, rack.slotWidth * this.metresHigh, 30)) {
      const y = this.yOf((column - 1) * rack.slotWidth);
      box(pen, FAINT, left, y - 0.5, width, 1);
      write(pen, `${column}`, left - 6, y, "right");
    }
    pen.save();
    pen.rotate(-Math.PI / 2);
    write(pen, "Column", -(top + height - bottom) / 2, 8);
    pen.restore();
    const least = (length * 95) / width;
    const step = TICK_SECONDS.find(seconds => seconds >= least) ?? 86400 * Math.ceil(least / 86400);
    let dayNamed = "";
    for (let tick = Math.ceil((begin + offset) / step) * step - offset; tick <= end; tick += step) {
      const { time, day } = readClock(clock, tick, schedule.end), x = this.xOf(tick);
      const align = x > left + width - 40 ? "right" : "center";
      box(pen, FAINT, x - 0.5, top, 1, height - top - bottom);
      write(pen, step < 60 ? time : time.slice(0, -3), x, height - bottom + 11, align);
      if (day !== dayNamed) write(pen, (dayNamed = day), x, height - bottom + 25, align);
    }
  }

  /** The left edge and the width of each period's part on this page. */
  barsOf(periods) {
    const { begin, end } = this.page;
    return periods.filter(([from, to]) => from < end && to > begin).map(([from, to, ...rest]) => {
      const x = this.xOf(Math.max(from, begin));
      return [x, this.xOf(Math.min(to, end)) - x, ...rest];
    });
  }

  drawBlockedGates(pen) {
    const { colours, rack } = this.data;
    for (const state of ["full", "closed"]) {
      for (const gate of this.page.schedule.gates) {
        const y = this.yOf((gate.at[2] - 1) * rack.slotWidth);
        for (const [x, width] of this.barsOf(gate[state])) box(pen, colours[state], x, y - 2, width, 4);
      }
    }
  }

  drawReplanning(pen) {
    const { schedule: { now }, begin, length, end } = this.page, { top, bottom, height } = DIAGRAM;
    if (now === null || now < begin || now > end) return;
    const x = this.xOf(now), side = now > begin + length / 2 ? -1 : 1;
    for (let y = 0; y < height - bottom - 4; y += 8) box(pen, INK, x - 1, y, 2, 4);
    write(pen, "replanned", x + 5 * side, top / 2, side < 0 ? "right" : "left", INK);
  }

  drawTrack(pen, etv, width) {
    const { begin, end } = this.page, { clearance, colours } = this.data;
    const steps = etv.steps.filter(step => step.finish >= begin && step.loads <= end);
    const path = this.pathOf(etv, begin, Math.min(end, this.page.schedule.end));
    const half = (clearance / 2) * this.metresHigh, thin = steps.length > width / 4 ? 0.4 : 1;
    // Piece by piece: one shape with thousands of corners takes a browser far longer.
    for (let first = 0; first < path.length - 1; first += 32) {
      const piece = path.slice(first, first + 33), edge = side => piece.map(([x, y]) => [x, y + side]);
      if (half) shape(pen, etv.colour, [...edge(-half), ...edge(half).reverse()], 0.18);
      line(pen, half ? etv.colour : GREY, 0.7 * thin, piece);
    }
    for (const [x, wide, [, , column]] of this.barsOf(etv.parkings)) {
      const reach = Math.max(half, 6);
      hatch(pen, x, this.yOf((column - 1) * this.data.rack.slotWidth) - reach, wide, 2 * reach);
    }
    for (const step of steps) {
      const loaded = this.pathOf(etv, Math.max(step.loads, begin), Math.min(step.finish, end));
      line(pen, step.begun ? colours.begun : half ? etv.colour : colours[step.direction], 2.2 * thin, loaded);
      if (step.lateness > 0 && step.finish <= end) {
        const x = this.xOf(step.finish);
        shape(pen, colours.late, [[x - 3, 2], [x + 3, 2], [x, 9]]);
      }
    }
  }

  pathOf({ drive }, begin, end) {
    const times = [begin];
    for (const { depart, arrive } of drive.moves.slice(Math.max(0, drive.begun(begin) - 1), drive.begun(end))) {
      const samples = Math.min(MOST_SAMPLES, Math.ceil((this.xOf(arrive) - this.xOf(depart)) / PIXELS_A_SAMPLE));
      for (let sample = 0; sample <= samples; sample++) times.push(depart + ((arrive - depart) * sample) / samples);
    }
    const within = [begin, ...times.filter(time => begin < time && time < end), end];
    return within.map(time => [this.xOf(time), this.yOf(drive.at(time))]);
  }
}
