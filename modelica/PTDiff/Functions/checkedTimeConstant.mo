within PTDiff.Functions;
function checkedTimeConstant "Refuse an inadmissible time constant, and return it"
  input Real timeConstant "Time constant";
  input Real rate "Result of checkedRate, so that a refusal there comes first";
  output Real T "Time constant";
algorithm
  assert(timeConstant > 0,
    "timeConstant = " + String(timeConstant) + " is not allowed: it must be above 0.");
  T := timeConstant;
end checkedTimeConstant;
