within PTDiff.Internal;
package Cutoff "cutoff: the rate at which the linear corrector is 3 dB down at a given frequency"
  extends PTDiff.Icons.Package;

  function rate "The omega at which the first derivative is 3 dB down; at order 0, the signal"
    input Real cutoff "Frequency in Hz";
    input Real gains[:] "Levant's gains";
    input Integer order "Highest derivative";
    output Real omega "Rate";
  protected
    constant Real rise = 1.0625 "The search rises by this factor, and then halves";
    Integer last = size(gains, 1) "Number of states";
    Integer first = last - order + min(order, 1) "The state in question";
    Real low "A frequency over omega that passes";
    Real high "One that does not";
  algorithm
    low := min(gains[last]/gains[max(last - 1, 1)], 1)/64;
    for i in 1:2000 loop
      if not passes(gains, first, low*rise) then
        break;
      end if;
      low := low*rise;
    end for;
    high := low*rise;
    for i in 1:52 loop
      if passes(gains, first, (low + high)/2) then
        low := (low + high)/2;
      else
        high := (low + high)/2;
      end if;
    end for;
    omega := 4*asin(1)*cutoff/low;
  end rate;

  function passes "Whether a state is less than 3 dB below the true derivative"
    input Real gains[:] "Levant's gains";
    input Integer first "The state; the gains from its own on are its numerator";
    input Real x "Frequency over omega";
    output Boolean holds "= true, if so";
  algorithm
    holds := 2*square(0, gains[first:size(gains, 1)], x) >= square(1, gains, x);
  end passes;

  function square "The squared size of a polynomial at j*x"
    input Real leading "Its first coefficient";
    input Real coefficients[:] "The others";
    input Real x "Frequency";
    output Real y "Squared size";
  protected
    Real re = leading "Real part";
    Real im = 0 "Imaginary part";
    Real before "The real part before a step of Horner's rule";
  algorithm
    for i in 1:size(coefficients, 1) loop
      before := re;
      re := coefficients[i] - x*im;
      im := x*before;
    end for;
    y := re^2 + im^2;
  end square;
end Cutoff;
