// The map as a grid of cells, each of which only one label may touch.
const CELL = 5; // pixels

class Room {
  constructor(width, height) {
    Object.assign(this, { columns: Math.floor(width / CELL), rows: Math.floor(height / CELL) });
    this.isTaken = new Uint8Array(this.columns * this.rows);
  }

  // Takes the cells under a turned box, if all are free and on the map.
  take([x, y], [dx, dy], width, height) {
    const cells = [];
    const [lengthwise, crosswise] = [width, height].map((size) => Math.ceil(size / (CELL / 2)));
    for (let i = 0; i <= lengthwise; i++) {
      for (let j = 0; j <= crosswise; j++) {
        const [u, v] = [width * (i / lengthwise - 0.5), height * (j / crosswise - 0.5)];
        const [column, row] = [Math.floor((x + u * dx - v * dy) / CELL), Math.floor((y + u * dy + v * dx) / CELL)];
        const isOnMap = column >= 0 && column < this.columns && row >= 0 && row < this.rows;
        if (!isOnMap || this.isTaken[row * this.columns + column]) return false;
        cells.push(row * this.columns + column);
      }
    }
    for (const cell of cells) this.isTaken[cell] = 1;
    return true;
  }
}
