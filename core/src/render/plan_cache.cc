#include "render/plan_cache.h"

#include <list>
#include <map>
#include <mutex>
#include <vector>

namespace rubbersheet {
namespace {

struct SharedPlans {
  using Key = std::pair<const PlanCache*, Cell>;
  using Entry = std::pair<Key, std::shared_ptr<const TilePlan>>;

  // Plans that nobody holds any more. They have their own mutex, since a plan may be released while
  // the other is held.
  std::mutex spare_mutex;
  std::vector<std::unique_ptr<TilePlan>> spare;

  std::mutex mutex;
  // The least recently used comes first.
  std::list<Entry> entries;
  std::map<Key, std::list<Entry>::iterator> index;
};

// Never destroyed, since a host may release its renderers while the process exits.
SharedPlans& shared_plans() {
  static auto* const plans = new SharedPlans;
  return *plans;
}

}  // namespace

PlanCache::~PlanCache() {
  SharedPlans& plans = shared_plans();
  const std::lock_guard lock(plans.mutex);
  const auto is_ours = [this](const auto& entry) { return entry.first.first == this; };
  std::erase_if(plans.index, is_ours);
  std::erase_if(plans.entries, is_ours);
  const std::lock_guard spare_lock(plans.spare_mutex);
  plans.spare.clear();
}

std::shared_ptr<TilePlan> PlanCache::allocate() {
  SharedPlans& plans = shared_plans();
  std::unique_ptr<TilePlan> plan;
  {
    const std::lock_guard lock(plans.spare_mutex);
    plans.spare.reserve(kCapacity);
    if (!plans.spare.empty()) {
      plan = std::move(plans.spare.back());
      plans.spare.pop_back();
    }
  }
  if (!plan) plan = std::make_unique_for_overwrite<TilePlan>();
  return {plan.release(), [&plans](TilePlan* released) {
            std::unique_ptr<TilePlan> owned(released);
            const std::lock_guard lock(plans.spare_mutex);
            if (plans.spare.size() < kCapacity) plans.spare.push_back(std::move(owned));
          }};
}

std::shared_ptr<const TilePlan> PlanCache::find(const Cell& tile) const {
  SharedPlans& plans = shared_plans();
  const std::lock_guard lock(plans.mutex);
  const auto found = plans.index.find({this, tile});
  if (found == plans.index.end()) return nullptr;
  plans.entries.splice(plans.entries.end(), plans.entries, found->second);
  return found->second->second;
}

void PlanCache::insert(const Cell& tile, std::shared_ptr<const TilePlan> plan) const {
  SharedPlans& plans = shared_plans();
  const std::lock_guard lock(plans.mutex);
  const SharedPlans::Key key{this, tile};
  if (plans.index.contains(key)) return;
  if (plans.entries.size() >= kCapacity) {
    plans.index.erase(plans.entries.front().first);
    plans.entries.pop_front();
  }
  plans.index.emplace(key, plans.entries.emplace(plans.entries.end(), key, std::move(plan)));
}

void PlanCache::erase(const Cell& tile) const {
  SharedPlans& plans = shared_plans();
  const std::lock_guard lock(plans.mutex);
  if (const auto found = plans.index.extract({this, tile})) plans.entries.erase(found.mapped());
}

}  // namespace rubbersheet
