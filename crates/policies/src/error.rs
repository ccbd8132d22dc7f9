//! What can go wrong with a policy.

/// Why a policy could not be chosen, started or run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name, parameter or size makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// The policy broke the buffer's rules. This is a bug in the policy.
    #[error("the policy {policy} went wrong at request {request}: {cause}")]
    #[non_exhaustive]
    Misbehaved {
        /// The policy's name.
        policy: String,
        /// The request being served, from 1.
        request: u64,
        /// Which rule it broke.
        cause: &'static str,
    },
}
