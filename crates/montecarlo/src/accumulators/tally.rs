//! The distribution of spell lengths, in steps.

/// Lengths keep this many leading bits: exact to 4,095 steps, and within 0.05% beyond.
const BITS: u32 = 12;
const PER_OCTAVE: usize = 1 << (BITS - 1);

/// How many spells had each length.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    counts: Vec<u64>,
    total_length: u64,
    /// The number of spells.
    pub n: u64,
}

impl Tally {
    /// Counts one spell.
    #[inline(always)]
    pub fn record(&mut self, length: u64) {
        let shift = (u64::BITS - length.leading_zeros()).saturating_sub(BITS);
        let index = shift as usize * PER_OCTAVE + (length >> shift) as usize;
        if index >= self.counts.len() {
            self.counts.resize(index + 1, 0);
        }
        self.counts[index] += 1;
        self.total_length += length;
        self.n += 1;
    }

    /// The spells of several tallies together.
    pub fn merged<'a>(tallies: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut all = Self::default();
        for tally in tallies {
            all.counts
                .resize(all.counts.len().max(tally.counts.len()), 0);
            for (count, more) in all.counts.iter_mut().zip(&tally.counts) {
                *count += more;
            }
            all.total_length += tally.total_length;
            all.n += tally.n;
        }
        all
    }

    /// Each length that occurred, shortest first, with its count.
    pub fn lengths(&self) -> impl Iterator<Item = (u64, u64)> {
        self.counts
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0)
            .map(|(index, &count)| {
                let shift = (index / PER_OCTAVE).saturating_sub(1);
                (((index - shift * PER_OCTAVE) as u64) << shift, count)
            })
    }

    /// The mean length, or `None` if there is no spell.
    pub fn mean(&self) -> Option<f64> {
        (self.n > 0).then(|| self.total_length as f64 / self.n as f64)
    }

    /// A quantile of the lengths. It interpolates between order statistics, as NumPy does.
    pub fn quantile(&self, probability: f64) -> Option<f64> {
        let position = probability * self.n.checked_sub(1)? as f64;
        let below = self.order_statistic(position.floor())?;
        let above = self.order_statistic(position.ceil())?;
        Some(below + position.fract() * (above - below))
    }

    /// The length at `rank` among the sorted lengths, counted from 0.
    fn order_statistic(&self, rank: f64) -> Option<f64> {
        let mut seen = 0;
        for (length, count) in self.lengths() {
            seen += count;
            if seen as f64 > rank {
                return Some(length as f64);
            }
        }
        None
    }

    /// The skewness of the lengths, or `None` if they do not vary.
    pub fn skewness(&self) -> Option<f64> {
        let mean = self.mean()?;
        let moment = |order: f64| {
            self.lengths()
                .map(|(length, count)| count as f64 * libm::pow(length as f64 - mean, order))
                .sum::<f64>()
                / self.n as f64
        };
        Some(moment(3.0) / libm::pow(moment(2.0), 1.5)).filter(|skewness| skewness.is_finite())
    }

    /// The hazard λ per step of a survival curve exp(−λt), fitted to the ages in `from..to` as
    /// −ln(1 − exits/exposure). Returns `None` on fewer than 30 exits.
    pub fn exit_rate(&self, from: u64, to: u64) -> Option<f64> {
        let mut exits = 0;
        let mut exposure = 0;
        for (length, count) in self.lengths().filter(|(length, _)| *length > from) {
            exits += if length <= to { count } else { 0 };
            exposure += count * (length.min(to) - from);
        }
        (exits >= 30 && exits < exposure).then(|| -libm::log1p(-(exits as f64) / exposure as f64))
    }
}
