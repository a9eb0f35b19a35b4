// A row of sliders that are dragged over the chart. The row is one stop for the Tab key, as a toolbar is.

const STEPS = { ArrowUp: 1, ArrowDown: -1, PageUp: 5, PageDown: -5 };

/**
 * `slider` says what the handles do to their phones:
 *   label(phone), read(phone) -> {value, low, high, text, isEdited}, place(phone) -> [x, y],
 *   step(phone, nSteps), and drag(phone, valueAtStart, dx, dy).
 * `onChange(phone, isSettled)` is called after each change, and when a phone should be heard again.
 */
export class Handles {
  constructor(row, phones, slider, onChange) {
    this.phones = phones;
    this.slider = slider;
    this.onChange = onChange;
    this.elements = phones.map((phone, index) => this.#make(phone, index));
    row.replaceChildren(...this.elements);
    row.hidden = !phones.length;
  }

  update() {
    this.phones.forEach((phone, index) => {
      const element = this.elements[index];
      const { value, low, high, text, isEdited } = this.slider.read(phone);
      const [x, y] = this.slider.place(phone);
      element.style.left = `${x}px`;
      element.style.top = `${y}px`;
      if (element.title === text) return; // a screen reader would take any write for a change
      element.title = text;
      element.classList.toggle("edited", isEdited);
      element.setAttribute("aria-valuemin", Math.round(Math.min(low, value)));
      element.setAttribute("aria-valuemax", Math.round(Math.max(high, value)));
      element.setAttribute("aria-valuenow", Math.round(value));
      element.setAttribute("aria-valuetext", text);
    });
  }

  #make(phone, index) {
    const element = document.createElement("div");
    element.className = "handle";
    element.tabIndex = index ? -1 : 0;
    element.setAttribute("role", "slider");
    element.setAttribute("aria-orientation", "vertical");
    element.setAttribute("aria-label", this.slider.label(phone));
    element.addEventListener("keydown", (event) => this.#press(event, phone, index));
    element.addEventListener("pointerdown", (event) => this.#grab(event, phone, element));
    element.addEventListener("focus", () => {
      for (const other of this.elements) other.tabIndex = other === element ? 0 : -1;
    });
    return element;
  }

  #press(event, phone, index) {
    if (event.altKey || event.ctrlKey || event.metaKey) return;
    const places = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: this.phones.length - 1 };
    if (event.key in places) {
      this.elements[places[event.key]]?.focus();
    } else if (event.key in STEPS) {
      this.slider.step(phone, STEPS[event.key]);
      this.onChange(phone, !event.repeat);
    } else if (event.key === "Enter" || event.key === " ") {
      this.onChange(phone, true);
    } else {
      return;
    }
    event.preventDefault();
  }

  #grab(start, phone, element) {
    if (start.button !== 0) return;
    const { value } = this.slider.read(phone);
    element.setPointerCapture(start.pointerId);
    element.onpointermove = (event) => {
      this.slider.drag(phone, value, event.clientX - start.clientX, event.clientY - start.clientY);
      this.onChange(phone, false);
    };
    element.onlostpointercapture = () => {
      element.onpointermove = element.onlostpointercapture = null;
      this.onChange(phone, true);
    };
  }
}
