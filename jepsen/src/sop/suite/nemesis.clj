(ns sop.suite.nemesis
  "Cuts the nodes into two random halves, on a schedule. Clients reach their own nodes throughout."
  (:require [jepsen.generator :as gen]
            [jepsen.nemesis :as nemesis]))

(defn nemesis []
  (nemesis/partition-random-halves))

(defn- timetable
  "Pairs of a second and an action. Each period is whole at first and partitioned
  at its end, and the last partition heals by the time limit."
  [{:keys [partition-every partition-for time-limit]}]
  (when (pos? partition-for)
    (for [start (range (- partition-every partition-for) time-limit partition-every)
          entry [[start :start] [(min (+ start partition-for) time-limit) :stop]]]
      entry)))

(defn schedule
  "Goes by the clock. With sleeps, the time that each cut and heal takes would add up."
  [options]
  (let [timetable (timetable options)]
    (gen/limit (inc (count timetable))
               (fn [_test {now :time}]
                 ;; Taken at once, this first step fixes `now`.
                 (cons (gen/log (str "Partitions planned: " (quot (count timetable) 2)))
                       (for [[seconds f] timetable]
                         {:type :info, :f f, :time (+ now (long (* 1e9 seconds)))}))))))
