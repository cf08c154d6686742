within PTDiff.Internal;
type Verdict = enumeration(
    Take "An ordinary sample",
    SetAside "An outlier",
    Jump "An upset that has lasted") "What screening makes of a sample";
