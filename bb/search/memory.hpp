#pragma once

namespace bw::tree {

// The process's resident memory, in units of 2²⁰ bytes.
double resident_megabytes();

}  // namespace bw::tree
