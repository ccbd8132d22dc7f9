//! Cost profiles.

use serde::{Deserialize, Serialize};

use crate::Error;

/// Large enough for any device, and small enough that no total overflows.
const LARGEST_VALUE: f64 = 1e12;
const MOST_PAGES_PER_BLOCK: u32 = 1 << 20;

/// A device's times and power. A file must give the two page times; the rest default to `nand`'s.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Profile {
    /// What reports call it.
    #[serde(default = "custom")]
    pub name: String,
    /// Reading a page, in microseconds.
    pub read_us: f64,
    /// Programming a page, in microseconds.
    pub program_us: f64,
    /// Erasing a block, in microseconds.
    #[serde(default = "nand_erase_us")]
    pub erase_us: f64,
    /// The current drawn while active, in milliamperes.
    #[serde(default = "nand_current_ma")]
    pub current_ma: f64,
    /// The supply, in volts.
    #[serde(default = "nand_voltage_v")]
    pub voltage_v: f64,
    /// Pages in an erase block.
    #[serde(default = "nand_pages_per_block")]
    pub pages_per_block: u32,
}

fn custom() -> String {
    "custom".into()
}

fn nand_erase_us() -> f64 {
    Profile::default().erase_us
}

fn nand_current_ma() -> f64 {
    Profile::default().current_ma
}

fn nand_voltage_v() -> f64 {
    Profile::default().voltage_v
}

fn nand_pages_per_block() -> u32 {
    Profile::default().pages_per_block
}

/// `nand`.
impl Default for Profile {
    fn default() -> Self {
        Self {
            name: "nand".into(),
            read_us: 25.0,
            program_us: 250.0,
            erase_us: 2000.0,
            current_ma: 10.0,
            voltage_v: 3.3,
            pages_per_block: 64,
        }
    }
}

impl Profile {
    /// `nand` and `nor` from Table 1.1 of Yadav's dissertation, and Flash-DBSim's sample set-up.
    pub fn built_in() -> Vec<Self> {
        let nand = Self::default();
        let nor = Self {
            name: "nor".into(),
            read_us: 20.0,
            program_us: 28e3,
            erase_us: 1.2e6,
            current_ma: 32.0,
            ..nand
        };
        let dbsim =
            Self { name: "flash-dbsim".into(), program_us: 200.0, erase_us: 1500.0, ..nand };
        vec![nand, nor, dbsim]
    }

    /// Refuses a profile that no device could have.
    pub fn validate(&self) -> Result<(), Error> {
        let values = [
            ("read_us", self.read_us),
            ("program_us", self.program_us),
            ("erase_us", self.erase_us),
            ("current_ma", self.current_ma),
            ("voltage_v", self.voltage_v),
        ];
        for (name, value) in values {
            if value < 0.0 {
                return Err(Error(format!("{name} cannot be negative, and is {value}")));
            }
            if !(0.0..=LARGEST_VALUE).contains(&value) {
                return Err(Error(format!(
                    "{name} must be at most {LARGEST_VALUE:e}, and is {value:e}"
                )));
            }
        }
        if self.read_us + self.program_us == 0.0 {
            return Err(Error("read_us and program_us cannot both be 0".into()));
        }
        if !(1..=MOST_PAGES_PER_BLOCK).contains(&self.pages_per_block) {
            return Err(Error(format!("pages_per_block must be from 1 to {MOST_PAGES_PER_BLOCK}")));
        }
        Ok(())
    }

    /// The time for this work, in microseconds. Programs may be fractions of pages.
    pub fn time_us(&self, reads: u64, programs: f64, erases: u64) -> f64 {
        reads as f64 * self.read_us + programs * self.program_us + erases as f64 * self.erase_us
    }

    /// The energy for being active this long, in microjoules.
    pub fn energy_uj(&self, time_us: f64) -> f64 {
        time_us * (self.current_ma * self.voltage_v) / 1000.0
    }
}

#[cfg(test)]
mod tests {
    use super::Profile;

    #[test]
    fn nand_prices_work_as_table_1_1_does() {
        let nand = Profile::default();
        // 4 × 25 µs + 2 × 250 µs + 2 ms, at 10 mA × 3.3 V = 33 mW.
        assert_eq!(nand.time_us(4, 2.0, 1), 2600.0);
        assert_eq!(nand.energy_uj(2600.0), 85.8);
    }

    #[test]
    fn impossible_profiles_are_refused() {
        let nand = Profile::default;
        assert!(Profile::built_in().iter().all(|profile| profile.validate().is_ok()));
        for (profile, expected) in [
            (Profile { erase_us: -1.0, ..nand() }, "erase_us cannot be negative"),
            (Profile { read_us: f64::NAN, ..nand() }, "read_us must be"),
            (Profile { read_us: 0.0, program_us: 0.0, ..nand() }, "both be 0"),
            (Profile { pages_per_block: 0, ..nand() }, "pages_per_block"),
        ] {
            assert!(profile.validate().unwrap_err().to_string().contains(expected));
        }
    }
}
