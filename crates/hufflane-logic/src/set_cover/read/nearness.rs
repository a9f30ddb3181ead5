//! How far the places are from the sites that reach them.

use crate::points::{Points, squared_distance};
use crate::set_cover::instance::Instance;

/// A site, a place, and their distance.
pub(super) type Link = ([u32; 2], f64);

#[derive(Clone, Debug)]
pub(super) enum Nearness {
    Listed(Vec<Link>),
    Between { sites: Points, places: Points },
}

impl Nearness {
    /// For each place, the nearest of the `chosen` sites that reach it.
    pub fn nearest(&self, instance: &Instance, chosen: &[u32]) -> Vec<Option<u32>> {
        let mut best: Vec<Option<(f64, u32)>> = vec![None; instance.elements() as usize];
        let mut offer = |[site, place]: [u32; 2], distance: f64| {
            if best[place as usize].is_none_or(|other| (distance, site) < other) {
                best[place as usize] = Some((distance, site));
            }
        };
        match self {
            Self::Listed(links) => {
                let mut is_chosen = vec![false; instance.sets() as usize];
                chosen.iter().for_each(|&site| is_chosen[site as usize] = true);
                links
                    .iter()
                    .filter(|([site, _], _)| is_chosen[*site as usize])
                    .for_each(|&(ends, distance)| offer(ends, distance));
            }
            Self::Between { sites, places } => {
                for &site in chosen {
                    for &place in &instance.sets[site] {
                        offer(
                            [site, place],
                            squared_distance(
                                sites.places[site as usize],
                                places.places[place as usize],
                            ),
                        );
                    }
                }
            }
        }
        best.into_iter().map(|best| Some(best?.1)).collect()
    }
}
