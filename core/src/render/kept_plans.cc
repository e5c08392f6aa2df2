#include "render/kept_plans.h"

#include <list>
#include <map>

#include "base/brief_wait.h"

namespace rubbersheet {
namespace {

struct PlanRoom {
  using Key = std::pair<const KeptPlans*, Cell>;
  struct Entry {
    Key key;
    std::shared_ptr<TilePlan> plan;
    /// Once it is forgotten: whose processor is likely to hold its memory.
    std::thread::id last_reader = {};
  };

  std::mutex mutex;
  /// The first to be given up comes first. Its key is empty if it is forgotten already.
  std::list<Entry> entries;
  std::map<Key, std::list<Entry>::iterator> places;
};

// Never destroyed, since a host may release its renderers while the process exits.
PlanRoom& plan_room() {
  static auto* const room = new PlanRoom;
  return *room;
}

}  // namespace

KeptPlans::~KeptPlans() {
  PlanRoom& room = plan_room();
  const auto lock = lock_awake(room.mutex);
  std::erase_if(room.places, [this](const auto& place) { return place.first.first == this; });
  room.entries.remove_if([this](const PlanRoom::Entry& entry) {
    return entry.key.first == this || entry.key.first == nullptr;
  });
}

std::shared_ptr<const TilePlan> KeptPlans::find(const Cell& tile) const {
  PlanRoom& room = plan_room();
  const auto lock = lock_awake(room.mutex);
  const auto found = room.places.find({this, tile});
  if (found == room.places.end()) return nullptr;
  room.entries.splice(room.entries.end(), room.entries, found->second);
  return found->second->plan;
}

std::shared_ptr<TilePlan> KeptPlans::make_room() {
  PlanRoom& room = plan_room();
  auto lock = lock_awake(room.mutex);
  while (room.entries.size() >= kMost ||
         (!room.entries.empty() && room.entries.front().key.first == nullptr)) {
    auto entry = std::ranges::find_if(room.entries, [](const PlanRoom::Entry& each) {
      return each.key.first != nullptr || each.last_reader == std::this_thread::get_id();
    });
    if (entry == room.entries.end() || entry->key.first != nullptr) entry = room.entries.begin();
    std::shared_ptr<TilePlan> plan = std::move(entry->plan);
    if (entry->key.first != nullptr) room.places.erase(entry->key);
    room.entries.erase(entry);
    if (plan.use_count() > 1) continue;
    // Whoever read it last has finished before it is written again.
    plan = std::shared_ptr(plan);
    return plan;
  }
  lock.unlock();
  return new_plan();
}

void KeptPlans::keep(const Cell& tile, std::shared_ptr<TilePlan> plan) const {
  PlanRoom& room = plan_room();
  const auto lock = lock_awake(room.mutex);
  if (room.places.contains({this, tile})) return;
  room.entries.push_back({{this, tile}, std::move(plan)});
  room.places.emplace(room.entries.back().key, std::prev(room.entries.end()));
}

void KeptPlans::forget(const Cell& tile) const {
  PlanRoom& room = plan_room();
  const auto lock = lock_awake(room.mutex);
  const auto found = room.places.find({this, tile});
  if (found == room.places.end()) return;
  found->second->key = {};
  found->second->last_reader = std::this_thread::get_id();
  room.entries.splice(room.entries.begin(), room.entries, found->second);
  room.places.erase(found);
}

}  // namespace rubbersheet
