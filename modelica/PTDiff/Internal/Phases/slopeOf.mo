within PTDiff.Internal.Phases;
function slopeOf "The mean slope of the estimate over the last step; 0 at order 0"
  input Design d "The design";
  input Real x[:] "Filter states and differences";
  output Real slope "Slope";
algorithm
  slope := if d.order > 0 then x[d.nf + 2] else 0;
end slopeOf;
