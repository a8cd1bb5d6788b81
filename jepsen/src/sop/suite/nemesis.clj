(ns sop.suite.nemesis
  "Jepsen's partitions, kills and pauses, on a schedule. A partition cuts the nodes into
  two random halves, and each client still reaches its own node."
  (:require [jepsen.generator :as gen]
            [jepsen.nemesis :as nemesis]
            [jepsen.nemesis.combined :as combined]))

(def faults
  "The :f that begins each fault, and the one that ends it."
  {:partition [:start :stop], :kill [:kill :restart], :pause [:pause :resume]})

(defn nemesis [db]
  (let [options {:db db, :faults (set (keys faults))}
        renamed (fn [names package] (nemesis/f-map #(names % %) (:nemesis (package options))))]
    ;; A partition is :start and :stop, as from Jepsen's plain partitioner.
    (nemesis/compose [(renamed {:start-partition :start, :stop-partition :stop} combined/partition-package)
                      (renamed {:start :restart} combined/db-package)])))

(defn- begin-and-end
  "A kill or a pause strikes the largest minority of the nodes, or one if there is none."
  [fault node-count]
  (let [[begin end] (faults fault)]
    (if (= :partition fault)
      [{:f begin, :value :majority} {:f end}]
      [{:f begin, :value (if (< node-count 3) :one :minority)} {:f end, :value :all}])))

(defn- timetable
  "Pairs of a second and an operation. Each period is sound at first and has the
  next kind of fault at its end, and the last fault ends by the time limit."
  [{:keys [partition-every partition-for time-limit nodes], kinds :nemesis, :or {kinds [:partition]}}]
  (when (pos? partition-for)
    (mapcat (fn [start fault]
              (map vector [start (min (+ start partition-for) time-limit)] (begin-and-end fault (count nodes))))
            (range (- partition-every partition-for) time-limit partition-every)
            (cycle kinds))))

(defn schedule
  "Goes by the clock. With sleeps, the time that each cut and heal takes would add up."
  [options]
  (let [timetable (timetable options)]
    (gen/limit (inc (count timetable))
               (fn [_test {now :time}]
                 ;; Taken at once, this first step fixes `now`.
                 (cons (gen/log (str "Faults planned: " (quot (count timetable) 2)))
                       (for [[seconds op] timetable]
                         (assoc op :type :info, :time (+ now (long (* 1e9 seconds))))))))))
