// An immutable header and an array behind it, in one allocation that nodes on any thread share.
// A million open nodes hold these, so it is leaner than a shared_ptr to a struct with a vector.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <utility>

namespace bw::mip {

template <class Header, class Item>
class SharedBlock {
 public:
  SharedBlock() = default;
  // The items are zeroed. Fill them in before sharing the block.
  SharedBlock(Header header, std::size_t size)
      : block_(new(::operator new(sizeof(Block) + size * sizeof(Item)))
                   Block{1, static_cast<std::uint32_t>(size), std::move(header)}) {
    std::uninitialized_value_construct_n(items().data(), size);
  }
  SharedBlock(const SharedBlock& other) : block_(other.block_) {
    if (block_) block_->owners.fetch_add(1, std::memory_order_relaxed);
  }
  SharedBlock(SharedBlock&& other) noexcept : block_(std::exchange(other.block_, nullptr)) {}
  SharedBlock& operator=(SharedBlock other) noexcept {
    std::swap(block_, other.block_);
    return *this;
  }
  // A chain of parents is released in a loop, since it can be too long for the stack.
  ~SharedBlock() {
    while (block_ && block_->owners.fetch_sub(1, std::memory_order_acq_rel) == 1) {
      Block* next = nullptr;
      if constexpr (requires { block_->header.parent; })
        next = std::exchange(block_->header.parent.block_, nullptr);
      block_->~Block();
      ::operator delete(std::exchange(block_, next));
    }
  }

  explicit operator bool() const { return block_ != nullptr; }
  bool operator==(const SharedBlock& other) const = default;
  const Header* operator->() const { return &block_->header; }
  std::span<Item> items() const { return {reinterpret_cast<Item*>(block_ + 1), block_->size}; }

 private:
  struct alignas(8) Block {
    std::atomic<std::uint32_t> owners;
    std::uint32_t size;
    Header header;
  };

  Block* block_ = nullptr;
};

}  // namespace bw::mip
