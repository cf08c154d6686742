within PTDiff.Examples;
package Utilities "Parts of the examples"
  extends PTDiff.Icons.Package;
end Utilities;
