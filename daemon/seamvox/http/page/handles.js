// A row of sliders that are dragged over the chart. The row is one stop for the Tab key, as a toolbar is.

const STEPS = { ArrowUp: 1, ArrowDown: -1, PageUp: 5, PageDown: -5 };
const SLACK_PX = 3; // a click may slip this far and change nothing

/**
 * `slider` says what the handles do to their phones:
 *   label(phone), read(phone) -> {value, low, high, text, isEdited}, place(phone) -> [x, y],
 *   step(phone, nSteps), drag(phone, editAtStart, dx, dy), and isSideways, if it is dragged as the chart is scrolled.
 * `onChange(phone, isSettled)` is called after each change, and when a phone should be heard again.
 * `onRelease()` is called when a drag or a key press is over.
 */
export class Handles {
  phones = [];
  #elements = [];

  constructor(row, slider, onChange, onRelease) {
    Object.assign(this, { row, slider, onChange, onRelease });
    row.addEventListener("keyup", onRelease);
    row.addEventListener("focusout", onRelease);
    row.addEventListener("focusin", ({ target }) => {
      for (const other of row.querySelectorAll("[tabindex='0']")) other.tabIndex = -1;
      target.tabIndex = 0;
    });
  }

  /** The elements are used again, so that the focus and a drag outlast a change of voice. */
  show(phones) {
    this.phones = phones;
    for (const element of this.#elements.splice(phones.length)) element.remove();
    phones.forEach((phone, index) => {
      this.#elements[index] ??= this.row.appendChild(this.#make(index));
      this.#elements[index].ariaLabel = this.slider.label(phone);
    });
    if (phones.length && !this.row.querySelector("[tabindex='0']")) this.#elements[0].tabIndex = 0;
    this.row.hidden = !phones.length;
  }

  /** Bring up to date the handles that are, or should be, at an x for which `matters(x)`. */
  update(matters) {
    this.phones.forEach((phone, index) => {
      const element = this.#elements[index];
      const [x, y] = this.slider.place(phone);
      if (!matters(x) && !matters(parseFloat(element.style.left))) return;
      element.style.left = `${x}px`;
      element.style.top = `${y}px`;
      const { value, low, high, text, isEdited } = this.slider.read(phone);
      element.classList.toggle("edited", isEdited);
      const [min, max, now] = [Math.min(low, value), Math.max(high, value), value].map(Math.round);
      for (const [name, wanted] of Object.entries({ min, max, now, text })) {
        // A screen reader would take any write for a change.
        if (element.getAttribute(`aria-value${name}`) !== `${wanted}`) element.setAttribute(`aria-value${name}`, wanted);
      }
      if (element.title !== text) element.title = text;
    });
  }

  #make(index) {
    const element = document.createElement("div");
    element.className = "handle";
    element.tabIndex = -1;
    element.setAttribute("role", "slider");
    element.setAttribute("aria-orientation", "vertical");
    element.addEventListener("keydown", (event) => this.#press(event, index));
    element.addEventListener("pointerdown", (event) => this.#grab(event, index));
    return element;
  }

  #press(event, index) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const phone = this.phones[index];
    const places = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: this.phones.length - 1 };
    if (event.key in places) {
      this.#elements[places[event.key]]?.focus({ preventScroll: true });
    } else if (event.key in STEPS) {
      this.slider.step(phone, STEPS[event.key]);
      this.onChange(phone, !event.repeat);
    } else if (event.key === "Enter" || event.key === " ") {
      this.onChange(phone, true);
    } else {
      return;
    }
    event.preventDefault();
    reveal(document.activeElement);
  }

  /** A finger that moves sideways scrolls the chart, unless it is on a handle that was tapped before. See page.css. */
  #grab(start, index) {
    if (start.button !== 0 || !start.isPrimary) return;
    const element = this.#elements[index];
    const mayDrag = start.pointerType === "mouse" || !this.slider.isSideways || element === document.activeElement;
    const { edit } = this.phones[index];
    let isDragged = false;
    const drag = (dx, dy) => this.slider.drag(this.phones[index], edit, dx, dy);
    element.setPointerCapture(start.pointerId);
    element.onpointermove = (event) => {
      const [dx, dy] = [event.clientX - start.clientX, event.clientY - start.clientY];
      isDragged ||= mayDrag && Math.abs(this.slider.isSideways ? dx : dy) > SLACK_PX;
      if (!isDragged) return;
      drag(dx, dy);
      this.onChange(this.phones[index], false);
    };
    element.onpointerup = element.onpointercancel = ({ type }) => {
      element.onpointermove = element.onpointerup = element.onpointercancel = null;
      if (type === "pointercancel") {
        // The browser has taken the move for a scroll.
        if (!isDragged) return;
        drag(0, 0);
      } else {
        element.focus({ preventScroll: true });
        reveal(element);
      }
      this.onChange(this.phones[index], true);
      this.onRelease();
    };
  }
}

export const reveal = (element) => element.scrollIntoView({ block: "nearest", inline: "nearest" });
