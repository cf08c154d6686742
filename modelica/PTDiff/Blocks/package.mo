within PTDiff;
package Blocks "The differentiators"
  extends PTDiff.Icons.Package;
end Blocks;
