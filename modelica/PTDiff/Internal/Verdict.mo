within PTDiff.Internal;
type Verdict = enumeration(
    Take "An ordinary sample",
    SetAside "An outlier",
    Restart "An upset that has lasted") "What recover makes of a sample";
