within PTDiff.Functions;
function checkedPeriod "Refuse inadmissible sampling parameters, and return the sample period"
  input Real samplePeriod "Sample period";
  input Real noise "Bound on the noise";
  output Real h "Sample period";
algorithm
  assert(samplePeriod > 0,
    "samplePeriod = " + String(samplePeriod) + " is not allowed: it must be above 0.");
  assert(noise >= 0,
    "noise = " + String(noise) + " is not allowed: it must be at least 0.");
  h := samplePeriod;
end checkedPeriod;
