// The Result and Stepper tabs. The stepper's page is made only while its tab is shown.
import { byId, element, hint } from "./elements.js";

export class StepperTab {
  isShown = false;
  #isMade = false;
  #wasPressed = false; // Then the arrow keys should step, and not change the tab.

  /** `onWanted` is called when the reader asks for a page that has not been made. */
  constructor(onWanted) {
    const tabs = [byId("result-tab"), byId("stepper-tab")];
    const choose = (chosen, wasPressed) => {
      this.#wasPressed = wasPressed;
      for (const tab of tabs) {
        tab.setAttribute("aria-selected", tab === chosen);
        tab.tabIndex = tab === chosen ? 0 : -1;
        byId(tab.getAttribute("aria-controls")).hidden = tab !== chosen;
      }
      this.isShown = chosen === tabs[1];
      document.querySelector("main").classList.toggle("stepping", this.isShown);
      this.#showChoice();
      chosen.focus();
      if (this.#isMade) this.#passFocus();
      else if (this.isShown) onWanted();
    };
    tabs.forEach((tab, index) => {
      tab.onclick = () => choose(tab, true);
      tab.onkeydown = ({ key }) => {
        if (key === "ArrowLeft" || key === "ArrowRight") choose(tabs[1 - index], false);
      };
    });
    byId("which").onchange = onWanted;
  }

  get programNumber() {
    return Math.max(byId("which").selectedIndex, 0);
  }

  /** A new run has ended, and its programs stand at these lines. */
  offer(lines) {
    const number = Math.min(this.programNumber, lines.length - 1);
    byId("which").replaceChildren(...lines.map((line) => element("option", {}, `Line ${line}`)));
    byId("which").selectedIndex = number;
    this.#showChoice();
    this.#isMade = false;
    if (!this.isShown) byId("stepper").replaceChildren();
  }

  say(text) {
    this.#isMade = false;
    byId("stepper").replaceChildren(hint(text));
  }

  show(html) {
    this.#isMade = true;
    // Without allow-same-origin, the frame cannot reach this page or the saved programs.
    const frame = element("iframe", { title: "Stepper", sandbox: "allow-scripts", srcdoc: html });
    frame.onload = () => this.#passFocus();
    byId("stepper").replaceChildren(frame);
  }

  #passFocus() {
    if (this.#wasPressed && document.activeElement === byId("stepper-tab")) {
      byId("stepper").querySelector("iframe")?.contentWindow.focus();
    }
  }

  #showChoice() {
    byId("which").hidden = !this.isShown || byId("which").length < 2;
  }
}
