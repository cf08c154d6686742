within PTDiff;
package Functions "The design and the correctors"
  extends PTDiff.Icons.Package;
end Functions;
