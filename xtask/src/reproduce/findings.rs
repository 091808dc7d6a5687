//! What was found when a pull above 3 was investigated.

/// By a part of the pull's label.
const FINDINGS: [(&str, &str); 1] = [(
    ", the peak variance at L = ",
    "The committed peak heights lie about 1% below the published ones, on every lattice, and we found \
     no cause on our side. Our windows shift a height by less than 1e-7, and its error does not grow with \
     the length of the blocks. Independent runs are consistent with each other, and with the \
     multicanonical check, which uses neither windows nor the force. At 12^4 the published reweighted \
     plaquettes rise no faster across the transition than ours, and that rise is the variance. The \
     factor beta^2 of a specific heat would be of about the right size, but the paper's formula has \
     none, so the cause is not established.",
)];

pub fn of(label: &str) -> Option<&'static str> {
    FINDINGS.iter().find(|(part, _)| label.contains(part)).map(|&(_, finding)| finding)
}
