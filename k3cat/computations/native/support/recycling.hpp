// An allocator that keeps small freed blocks for its thread. The kernels make and drop short
// vectors by the million, and malloc took a fifth of their time.
#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace k3cat {

class FreeBlocks {
public:
    static void* take(std::size_t bytes) {
        if (bytes > max_bytes) return ::operator new(bytes);
        List& list = lists_[size_class(bytes)];
        if (!list.first) return fresh(size_class(bytes) * step);
        Block* block = list.first;
        list.first = block->next;
        ++list.room;
        return block;
    }

    static void give(void* address, std::size_t bytes) {
        if (bytes > max_bytes) return ::operator delete(address);
        List& list = lists_[size_class(bytes)];
        if (!list.room) return ::operator delete(address);
        list.first = new (address) Block{list.first};
        --list.room;
    }

private:
    static constexpr std::size_t step = 32, max_bytes = 2048, bytes_per_list = 1 << 17;

    struct Block {
        Block* next;
    };
    struct List {
        Block* first;
        std::size_t room;
    };

    // The lists have room only while this lives, so that a thread that ends leaves nothing behind.
    struct Owner {
        Owner() {
            for (std::size_t i = 1; i <= max_bytes / step; ++i)
                lists_[i].room = bytes_per_list / (i * step);
        }
        ~Owner() {
            for (List& list : lists_) {
                while (Block* block = list.first) {
                    list.first = block->next;
                    ::operator delete(block);
                }
                list.room = 0;
            }
        }
    };

    static std::size_t size_class(std::size_t bytes) { return (bytes + step - 1) / step; }

    [[gnu::noinline]] static void* fresh(std::size_t bytes) {
        thread_local Owner owner;
        return ::operator new(bytes);
    }

    static inline thread_local List lists_[max_bytes / step + 1];
};

template <class T>
struct Recycling {
    using value_type = T;

    Recycling() = default;
    template <class U>
    Recycling(const Recycling<U>&) {}

    T* allocate(std::size_t n) { return static_cast<T*>(FreeBlocks::take(n * sizeof(T))); }
    void deallocate(T* block, std::size_t n) { FreeBlocks::give(block, n * sizeof(T)); }

    friend bool operator==(Recycling, Recycling) { return true; }
    friend bool operator!=(Recycling, Recycling) { return false; }
};

#ifdef K3CAT_SANITIZE
// Blocks that are rounded up and never freed would hide overruns and stale pointers.
template <class T>
using List = std::vector<T>;
#else
template <class T>
using List = std::vector<T, Recycling<T> >;
#endif

}  // namespace k3cat
