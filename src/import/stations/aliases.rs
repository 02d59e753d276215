//! Names that are known to mean one system.

use std::collections::BTreeMap;

use super::spelling;
use crate::error::{Error, Result};

/// A company that runs several systems in one town, or in neighbouring ones, is no alias of any.
#[rustfmt::skip]
const DEFAULTS: &[(&str, &[&str])] = &[
    ("Call a Bike", &["DB Call a Bike", "Call a Bike (DB)", "DB Rent", "DB Connect",
        "Deutsche Bahn Connect"]),
    ("nextbike", &["nextbike by TIER", "nextbike.de", "nextbike Deutschland"]),
    ("nextbike Berlin", &["Deezer nextbike", "EDEKA nextbike"]),
    ("VRNnextbike", &["nextbike VRN"]),
    ("KVV.nextbike", &["nextbike KVV"]),
    ("KVB-Rad", &["KVB Rad Köln", "KVB-Leihrad"]),
    ("MVG Rad", &["Münchner Verkehrsgesellschaft"]),
    ("MVGmeinRad", &["meinRad", "Mainzer Verkehrsgesellschaft"]),
    ("VAG_Rad", &["Verkehrs-Aktiengesellschaft Nürnberg"]),
    ("RegioRad Stuttgart", &["Polygo RegioRad Stuttgart"]),
    ("RVK e-Bike", &["RVK"]),
    ("sigo", &["sigo E-Lastenrad Sharing"]),
    ("Frelo", &["Frelo Freiburg"]),
    ("SprottenFlotte", &["SprottenFlotte KielRegion"]),
    ("MOBIbike", &["MOBIbike Dresden"]),
    ("PubliBike", &["Velo Bern", "Züri Velo", "Lausanne-Morges", "Lugano-Malcantone",
        "Agglo Fribourg-Freiburg"]),
    ("Velospot", &["PubliBike Velospot"]),
    ("carvelo", &["carvelo2go"]),
    ("Donkey Republic", &["Donkey Bike"]),
    ("Santander Cycles", &["tfl_cycle_hire", "Barclays Cycle Hire", "London Cycle Hire",
        "Santander Cycle Hire", "Transport for London", "TfL"]),
];

pub struct Aliases {
    /// From a spelling's key to the name of its system.
    names: BTreeMap<String, String>,
}

impl Aliases {
    /// A spelling that the configuration mentions leaves its default system.
    pub fn new(configured: &BTreeMap<String, Vec<String>>) -> Result<Self> {
        let mut names = BTreeMap::new();
        for (name, others) in configured {
            for alias in others.iter().chain([name]) {
                match names.insert(spelling::key(alias), name.clone()) {
                    Some(earlier) if earlier != *name => {
                        return Err(Error::usage(format!(
                            "bikes.aliases gives {alias:?} to both {earlier:?} and {name:?}; list \
                             all spellings of one system under one name"
                        )));
                    }
                    _ => {}
                }
            }
        }
        for &(default, others) in DEFAULTS {
            let name = names.entry(spelling::key(default)).or_insert(default.into()).clone();
            for alias in others {
                names.entry(spelling::key(alias)).or_insert_with(|| name.clone());
            }
        }
        Ok(Self { names })
    }

    pub fn name_of(&self, spelling: &str) -> Option<&str> {
        self.names.get(&spelling::key(spelling)).map(String::as_str)
    }
}
