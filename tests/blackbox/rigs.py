"""Every chip in every way that it can be wired, for the fault sweep and the soak."""

import collections

from ffg import ID_A, ID_B, LOT, profile
from gg25l import ALARM_SOC, ALARM_VOLTAGE, CC_CNF, CURRENT_THRES, MODE, OCVTAB, VM_CNF
from harness import INTERRUPT, battery, mains, section

# `setup` lists the registers that a start has to leave the same each time.
Wiring = collections.namedtuple("Wiring", "model options keys setup")

ONSEMI = {"temperature": "thermistor", "thermistor_b": 3380, "apt": 99}
ONSEMI_SETUP = [0x06, 0x0B, 0x0C, 0x12, 0x13, 0x14, 0x15, 0x16]

# The cell's curve at the GG25L's 16 points, as far as the chip can take it.
CURVE = "3235 3504 3616 3680 3710 3740 3755 3770 3790 3820 3870 3900 3930 4000 4080 4190"
GG25L = {"internal_resistance": "100 mOhm", "ocv_table": CURVE}
GG25L_SETUP = [MODE, CC_CNF, CC_CNF + 1, VM_CNF, VM_CNF + 1, ALARM_SOC, ALARM_VOLTAGE,
               CURRENT_THRES, *range(OCVTAB, OCVTAB + 16)]


def ffg1040(layout, **keys):
    return Wiring("ffg1040", {"layout": layout}, {"vendor_profile": profile(layout), **keys},
                  [0x0B, *range(0x41, 0x4A), 0x73])


def with_monitor(layout, link):
    return ffg1040(layout, pack_monitor=link, temperature="pack", removable="yes")


WIRINGS = {
    "lc709203f-qh": Wiring("lc709203f", {"package": "qh"}, ONSEMI, ONSEMI_SETUP),
    "lc709203f-xe": Wiring("lc709203f", {"package": "xe"}, ONSEMI, ONSEMI_SETUP),
    "lc709204f": Wiring("lc709204f", {}, ONSEMI, ONSEMI_SETUP + [0x1C, 0x1D]),
    "gg25l-mixed": Wiring("gg25l", {}, {**GG25L, "sense_resistor": "10 mOhm"}, GG25L_SETUP),
    "gg25l-voltage": Wiring("gg25l", {"sense_resistor": 0}, GG25L, GG25L_SETUP),
    "ffg1040-profile": ffg1040("big"),
    "ffg1040-firmware": Wiring("ffg1040", {"layout": "little", "firmware": True}, {}, [0x0B]),
    "ffg3105-direct": with_monitor("little", "direct"),
    "ffg3105-relay": with_monitor("big", "relay"),
    "ffg3105-autonomous": with_monitor("little", "autonomous"),
}
ONE_FOR_EACH_DRIVER = ["lc709203f-xe", "lc709204f", "gg25l-mixed", "ffg3105-autonomous"]

OLD, YOUNG = "cell0-pack", "young"
PACK_IDS = {OLD: ID_A, YOUNG: ID_B}


class Rig:
    """A gauge with its interrupt and mains lines, and two packs, of which the old one is in."""

    def __init__(self, world, daemon, wiring):
        self.world, self.daemon = world, daemon
        self.model, options, self.keys, self._setup = WIRINGS[wiring]
        self.is_ffg = self.model == "ffg1040"
        self.needs_firmware = "firmware" in options

        world.cell.set(cycles=400, health=80, temperature=27, ambient=27)
        world.add("pack", YOUNG, cycles=25, health=96, charge=45, temperature=27)
        self.gauge = world.add(self.model, **options)

        link = self.keys.get("pack_monitor")
        self.is_relayed = link in ("relay", "autonomous")
        place = {"behind": self.gauge} if self.is_relayed else {}
        self.monitors = {pack: world.add("ffg3105", pack=pack, id0=pack_id, id1=LOT, **place)
                         for pack, pack_id in PACK_IDS.items() if link}

    def config(self, policy, **keys):
        return (battery(self.model, interrupt=INTERRUPT, **self.keys, **keys) + mains()
                + section("policy", **policy))

    @property
    def chips(self):
        """Those that can be reached now."""
        return [self.gauge, self.monitors[self.world.cell.pack]] if self.monitors else [self.gauge]

    @property
    def setup(self):
        return {hex(register): self.gauge.peek(register) for register in self._setup}

    def swap(self):
        self.world.cell.pack = YOUNG if self.world.cell.pack == OLD else OLD

    def run_firmware(self):
        """With no profile, only the board's firmware can start an FFG1040 that was reset."""
        if self.needs_firmware and self.gauge.state != "gauging":
            self.gauge.event = "firmware"

    def teach(self):
        """An FFG1040 learns the age of each pack that it can tell from the other."""
        for _ in range(max(len(self.monitors), self.is_ffg)):
            for _ in range(2):  # so that both generations on disk have it
                self.gauge.event = "learn"
                self.world.cell.charge += 0.1
                self.world.advance("1min")
                self.daemon.gauge.call("Save")
            if self.monitors:
                self.swap()
                self.world.advance("3min")
