// The brushwork that Python has not confirmed yet: the stroke under way, and any that are still on their way there.
//
// Python may replace the painting meanwhile, as when Finish my map returns. It knew nothing of this paint, and will
// ignore the edits that carry it, so the editor lays it on the new painting.

import { assignUnits } from "./brush.js";

export class FreshPaint {
  dabs = []; // each has `units`, their district's `number`, and the `serial` of its edit, or null until it is sent

  add(units, number) {
    this.dabs.push({ units, number, serial: null });
  }

  markSent(serial) {
    for (const dab of this.dabs) {
      dab.serial ??= serial;
    }
  }

  forgetUnsent() {
    this.dabs = this.dabs.filter((dab) => dab.serial !== null);
  }

  // `serial` is that of the last edit that Python has taken.
  forgetConfirmed(serial) {
    this.dabs = this.dabs.filter((dab) => dab.serial === null || dab.serial > serial);
  }

  // Paints it all on other `work`, after which it has yet to be sent.
  layOn(work) {
    for (const dab of this.dabs) {
      assignUnits(work, dab.units, dab.number);
      dab.serial = null;
    }
  }
}
