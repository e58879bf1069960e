// A canvas that is sharp on any screen, with a backdrop that is painted only when it changes.

const INK = "#1c2430", FAINT = "#dde2e8", GREY = "#6b7684";

class Surface {
  constructor(canvas) {
    this.canvas = canvas;
    this.backdrop = document.createElement("canvas");
  }

  get width() {
    return this.canvas.clientWidth;
  }

  /** The pen for this frame. `paintBackdrop` is called when `key` or the size has changed. */
  begin(height, key, paintBackdrop) {
    const ratio = devicePixelRatio, size = `${this.width} ${height} ${ratio}`;
    if (size !== this.size) {
      this.canvas.style.height = `${height}px`;
      for (const canvas of [this.canvas, this.backdrop]) {
        canvas.width = Math.max(1, this.width * ratio);
        canvas.height = height * ratio;
      }
    }
    const [pen, behind] = [this.canvas, this.backdrop].map(canvas => canvas.getContext("2d", { alpha: false }));
    for (const each of [pen, behind]) {
      each.setTransform(ratio, 0, 0, ratio, 0, 0);
      Object.assign(each, { font: "11px system-ui, sans-serif", textBaseline: "middle", lineJoin: "bevel" });
    }
    if (size !== this.size || key !== this.key) {
      box(behind, "#fff", 0, 0, this.width, height);
      paintBackdrop(behind);
    }
    Object.assign(this, { size, key });
    pen.drawImage(this.backdrop, 0, 0, this.backdrop.width / ratio, this.backdrop.height / ratio);
    return pen;
  }
}

function box(pen, colour, x, y, width, height, alpha = 1) {
  Object.assign(pen, { fillStyle: colour, globalAlpha: alpha });
  pen.fillRect(x, y, width, height);
  pen.globalAlpha = 1;
}

function trace(pen, points) {
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
}

function line(pen, colour, width, points) {
  trace(pen, points);
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.stroke();
}

function shape(pen, colour, points, alpha = 1) {
  trace(pen, points);
  Object.assign(pen, { fillStyle: colour, globalAlpha: alpha });
  pen.fill();
  pen.globalAlpha = 1;
}

/** A box with diagonal lines: an ETV that is out of service. */
function hatch(pen, x, y, width, height) {
  pen.save();
  pen.beginPath();
  pen.rect(x, y, width, height);
  pen.clip();
  box(pen, "#e4e4e4", x, y, width, height, 0.85);
  for (let from = x - height; from < x + width; from += 6) line(pen, GREY, 1, [[from, y + height], [from + height, y]]);
  pen.restore();
}

function write(pen, text, x, y, align = "center", colour = GREY) {
  Object.assign(pen, { textAlign: align, fillStyle: colour });
  pen.fillText(text.length > 16 ? `${text.slice(0, 15)}…` : text, x, y);
}

/** 1, then the multiples of a round step that leaves `room` pixels between two. */
function roundNumbers(last, pixelsEach, room) {
  let step = 1;
  for (let turn = 0; step * pixelsEach < room && step < last; turn++) step *= [2, 2.5, 2][turn % 3];
  const multiples = Array.from({ length: Math.floor(last / step) }, (_, index) => (index + 1) * step);
  return step > 2 ? [1, ...multiples] : multiples;
}
