(ns sop.suite.driver.local
  "Registers in local refs, which no other client ever sees."
  (:require [sop.suite.registers :as r]))

(defn refs []
  (let [ref-of (memoize (fn [_k] (ref nil)))]
    (reify r/Registers
      (fetch [_ k]
        @(ref-of k))
      (store! [_ k cell]
        (dosync (ref-set (ref-of k) cell)))
      (cas! [_ k expected cell]
        (dosync
         (let [found    @(ref-of k)
               swapped? (= expected (:value found))]
           (when swapped?
             (ref-set (ref-of k) cell))
           {:swapped? swapped?, :found found})))
      (close! [_]))))

(defn overlay
  "Keeps the keys that satisfy local? in refs, and the rest in `shared`."
  [local? shared]
  (let [local (refs)
        home  #(if (local? %) local shared)]
    (reify r/Registers
      (fetch [_ k] (r/fetch (home k) k))
      (store! [_ k cell] (r/store! (home k) k cell))
      (cas! [_ k expected cell] (r/cas! (home k) k expected cell))
      (close! [_] (r/close! shared)))))
