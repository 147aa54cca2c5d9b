// Which part of the town the map shows. It leads between the drawing's units and the map's pixels.
const MOST_SCALE = 2; // pixels a unit. The town is 100,000 units across
const FRAME = 36; // pixels around what is fitted
const LEAST_FITTED = 6000; // units, so that one short street is seen with its neighbours

class Camera {
  constructor(town) {
    Object.assign(this, { town, centre: [0, 0], scale: 1, width: 0, height: 0, isAtHome: true });
  }

  resize(width, height) {
    Object.assign(this, { width, height });
    if (this.isAtHome) this.fit(this.town);
  }

  fit(box) {
    this.centre = between([box.left, box.top], [box.right, box.bottom], 0.5);
    this.scale = this.scaleFor(box);
    this.isAtHome = box === this.town;
  }

  scaleFor({ left, right, top, bottom }) {
    const fitting = (room, size) => Math.max(room - 2 * FRAME, FRAME) / Math.max(size, LEAST_FITTED);
    return Math.min(fitting(this.width, right - left), fitting(this.height, bottom - top));
  }

  pan(dx, dy) {
    this.centre = [this.centre[0] - dx / this.scale, this.centre[1] - dy / this.scale];
    this.isAtHome = false;
  }

  // What is under the pixel stays there.
  zoom(factor, pixel = [this.width / 2, this.height / 2]) {
    const held = this.toTown(pixel);
    this.scale = Math.min(MOST_SCALE, Math.max(this.scaleFor(this.town) / 2, this.scale * factor));
    const [x, y] = this.toPixel(held);
    this.pan(pixel[0] - x, pixel[1] - y);
  }

  toPixel([x, y]) {
    return [this.width / 2 + this.scale * (x - this.centre[0]), this.height / 2 + this.scale * (y - this.centre[1])];
  }

  toTown([x, y]) {
    return [this.centre[0] + (x - this.width / 2) / this.scale, this.centre[1] + (y - this.height / 2) / this.scale];
  }

  get seen() {
    return boxOf([this.toTown([-FRAME, -FRAME]), this.toTown([this.width + FRAME, this.height + FRAME])]);
  }
}
