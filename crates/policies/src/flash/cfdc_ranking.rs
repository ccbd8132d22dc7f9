//! Finds CFDC's cluster of lowest priority without looking at them all.
//!
//! The inverse of a priority, n² × age / D, grows in a straight line as G advances. So this is a
//! kinetic tournament: each match keeps its winner and the earliest G at which that could change,
//! and only matches that are due, or whose players changed, are played again.

/// What decides a cluster's priority.
#[derive(Clone, Copy, Default)]
pub(super) struct Cluster {
    /// 0 if the cluster does not exist.
    pub(super) pages: u32,
    /// The sum of distances between pages that are neighbours in order of arrival.
    pub(super) distance: u64,
    pub(super) stamp: u32,
    /// G when the cluster was made.
    pub(super) birth: u32,
}

#[derive(Clone, Copy)]
struct Match {
    winner: u32,
    /// The first G at which this match, or one below it, must be played again.
    due: u64,
}

pub(super) struct Ranking {
    clusters: Vec<Cluster>,
    /// Match `i`, from 1, is between nodes `2i` and `2i + 1`. The nodes after them are the clusters.
    matches: Vec<Match>,
}

impl Ranking {
    pub(super) fn new(clusters: usize) -> Self {
        Self {
            clusters: vec![Cluster::default(); clusters],
            matches: vec![Match { winner: 0, due: 0 }; clusters],
        }
    }

    pub(super) fn get(&self, cluster: usize) -> Cluster {
        self.clusters[cluster]
    }

    pub(super) fn change(&mut self, cluster: usize) -> &mut Cluster {
        let mut node = (self.matches.len() + cluster) / 2;
        while node > 0 && self.matches[node].due > 0 {
            self.matches[node].due = 0;
            node /= 2;
        }
        &mut self.clusters[cluster]
    }

    /// The cluster of lowest priority when G is `now`, which must never decrease.
    pub(super) fn lowest(&mut self, now: u32) -> Option<usize> {
        let winner = self.result(1, now).winner as usize;
        (self.clusters[winner].pages > 0).then_some(winner)
    }

    fn result(&mut self, node: usize, now: u32) -> Match {
        if let Some(cluster) = node.checked_sub(self.matches.len()) {
            return Match { winner: cluster as u32, due: u64::MAX };
        }
        if self.matches[node].due <= now.into() {
            let (left, right) = (self.result(2 * node, now), self.result(2 * node + 1, now));
            let played = self.play(left.winner, right.winner, now);
            self.matches[node] = Match { due: played.due.min(left.due).min(right.due), ..played };
        }
        self.matches[node]
    }

    fn play(&self, left: u32, right: u32, now: u32) -> Match {
        let (a, b) = (self.clusters[left as usize], self.clusters[right as usize]);
        if a.pages == 0 || b.pages == 0 {
            return Match { winner: if a.pages == 0 { right } else { left }, due: u64::MAX };
        }
        // Both inverses are multiplied by both distances, which leaves whole numbers.
        let slope = |own: Cluster, other: Cluster| {
            u128::from(own.pages).pow(2) * u128::from(other.distance.max(1))
        };
        let (slope_a, slope_b) = (slope(a, b), slope(b, a));
        let height_a = slope_a * u128::from((now - a.stamp).max(1));
        let height_b = slope_b * u128::from((now - b.stamp).max(1));
        let (winner, closing_speed) = if (height_a, b.birth) > (height_b, a.birth) {
            (left, slope_b.saturating_sub(slope_a))
        } else {
            (right, slope_a.saturating_sub(slope_b))
        };
        // Ages 0 and 1 count alike, so a line is straight only from age 1 on.
        let lead_lasts = if now == a.stamp || now == b.stamp {
            1
        } else {
            height_a.abs_diff(height_b).checked_div(closing_speed).unwrap_or(u128::MAX)
        };
        Match { winner, due: u64::from(now) + lead_lasts.clamp(1, u32::MAX.into()) as u64 }
    }
}
