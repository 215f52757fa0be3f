//! The numerical methods under solowell: vector arithmetic, seeded random streams, statistics,
//! banded algebra and a sequential Monte Carlo sampler. This crate knows no economics.

pub mod banded;
pub mod distributions;
pub mod lanes;
pub mod limits;
pub mod random;
pub mod regression;
pub mod smc;
pub mod stats;
pub mod tasks;
pub mod work;

/// Serialises a struct as a list of its fields, so that code can name what a file keeps by
/// position. The derived `Deserialize` already reads such a list. Give the fields in their declared
/// order.
#[macro_export]
macro_rules! stored_as_list {
    ($name:ident $(<$item:ident>)?: $($field:ident),+) => {
        impl $(<$item: serde::Serialize>)? serde::Serialize for $name $(<$item>)? {
            fn serialize<S: serde::Serializer>(
                &self,
                serializer: S,
            ) -> std::result::Result<S::Ok, S::Error> {
                serde::Serialize::serialize(&($(&self.$field,)+), serializer)
            }
        }
    };
}
