within PTDiff.Internal;
package BackwardEuler "One step of backward Euler on divided differences, under each corrector"
  extends PTDiff.Icons.Package;
  annotation (Documentation(info="<html>
<blockquote><pre>
x[i] = x0[i] + rows[i]*(x[i+1] - H[i](e)),    H[i](e) = sum of C[i, j]*|e|^p[j]*sign(e)
</pre></blockquote>
<p>A corrector is such a table C with its exponents p. The first exponent is 1.</p>
</html>"));
end BackwardEuler;
