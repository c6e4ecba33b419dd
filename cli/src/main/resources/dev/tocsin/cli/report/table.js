
// A table that sorts by any column, and builds only as many rows as the reader asks for.

class Table {
  /**
   * Each column has a `title`, a `cell(row)`, and optionally a `sort(row)` key and a `style`. `href(row)` makes the
   * whole row a link.
   */
  constructor({ columns, rows, firstRows, href }) {
    Object.assign(this, { columns, rows, firstRows, href, limit: firstRows, keep: () => true });
    this.headings = columns.map((column) => this.heading(column));
    this.body = el('tbody');
    this.foot = el('div.more');
    this.node = el('div.panel', el('div.scroll', el('table', el('thead', el('tr', this.headings)), this.body)), this.foot);
    this.draw();
  }

  heading(column) {
    const cell = el(`th${column.style ?? ''}`);
    cell.append(column.sort ? button('', column.title, () => this.sortBy(column, cell), 'Sort') : column.title);
    return cell;
  }

  sortBy(column, cell) {
    const sign = cell.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
    this.headings.forEach((heading) => heading.removeAttribute('aria-sort'));
    cell.setAttribute('aria-sort', sign > 0 ? 'ascending' : 'descending');
    this.rows = [...this.rows].sort((a, b) => {
      const [x, y] = [column.sort(a), column.sort(b)];
      return sign * (x < y ? -1 : x > y ? 1 : 0);
    });
    this.draw();
  }

  filter(keep) {
    Object.assign(this, { keep, limit: this.firstRows });
    this.draw();
  }

  draw() {
    const rows = this.rows.filter(this.keep);
    // The button takes as much room as a row or two, so it never hides only a few.
    const shown = rows.length <= this.limit + 5 ? rows.length : this.limit;
    this.body.replaceChildren(...rows.slice(0, shown).map((row) => this.row(row)));
    const more = () => {
      this.limit += 200;
      this.draw();
    };
    const left = rows.length - shown;
    this.foot.hidden = left <= 0 && rows.length > 0;
    this.foot.replaceChildren(
      ...(left > 0
        ? [`${number(shown)} of ${number(rows.length)} shown`, button('', `Show ${Math.min(left, 200)} more`, more)]
        : ['Nothing matches the filter.']),
    );
  }

  row(row) {
    const node = el('tr', this.columns.map((column) => el(`td${column.style ?? ''}`, column.cell(row))));
    const href = this.href?.(row);
    if (href) {
      node.classList.add('linked');
      // Selecting a row's text to copy it must not leave the table.
      node.onclick = (event) => {
        if (!event.target.closest('a') && getSelection().isCollapsed) {
          node.querySelector('a').click();
        }
      };
    }
    return node;
  }
}
